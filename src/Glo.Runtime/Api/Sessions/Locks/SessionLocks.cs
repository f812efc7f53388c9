using Glo.Infrastructure;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>The calls of a session that lock.</summary>
internal sealed class SessionLocks(SharedDatabase database, CallGate gate, IConnection connection, SessionRefreshes refreshes)
{
    public async ValueTask<GloLock?> LockAsync(object target, LockMode mode, DeepMode depth, bool waits, Call call)
    {
        // The end of the call runs the program's handlers. If one throws, the caller never gets a lock to dispose.
        AsyncCleanup? handle = null;
        try
        {
            using var scope = gate.Enter(call, "lock");
            gate.Measurement?.NoteClass(database.Classes.NameOf(target));
            try
            {
                var covering = database.ScopeOf(target, depth, "lock");
                if (await connection.Locks.LockAsync(covering, Valid(mode), waits, call).ConfigureAwait(false) is not { } taken)
                {
                    return null;
                }

                handle = gate.Own(taken.Handle);
                if (await refreshes.BringUpToDateAsync(taken.Covered, target as IPersistent, waits, call).ConfigureAwait(false))
                {
                    return new GloLock(handle, mode);
                }

                await call.Close(handle).ConfigureAwait(false);
                return null;
            }
            catch (Exception exception)
            {
                gate.NoteFailure(exception);
                throw;
            }
        }
        catch
        {
            await call.Close(handle).ConfigureAwait(false);
            throw;
        }
    }

    public async ValueTask<bool> IsFreeAsync(object target, LockMode? mode, DeepMode depth, Call call)
    {
        using var scope = gate.Enter(call);
        var covering = database.ScopeOf(target, depth, "ask about");
        return await connection.Locks.IsFreeAsync(covering, mode is null ? null : Valid(mode.Value), call).ConfigureAwait(false);
    }

    public ValueTask<bool> IsPossibleAsync(object obj, Access access, Call call) => access switch
    {
        Access.Read => IsFreeAsync(obj, null, DeepMode.Flat, call),
        Access.Write => IsFreeAsync(obj, LockMode.WriteVsWrite, DeepMode.Flat, call),
        Access.Delete => IsFreeAsync(obj, LockMode.DeleteVsWrite, DeepMode.Shallow, call),
        _ => throw new ArgumentOutOfRangeException(nameof(access)),
    };

    private static LockMode Valid(LockMode mode) =>
        Enum.IsDefined(mode) ? mode : throw new ArgumentOutOfRangeException(nameof(mode));
}
