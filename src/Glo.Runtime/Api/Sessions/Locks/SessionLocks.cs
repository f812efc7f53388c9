using Glo.Common;

namespace Glo.Api;

/// <summary>The calls of a session that lock.</summary>
internal static class SessionLocks
{
    /// <summary>What the user means by an object or a lazy collection, and a depth.</summary>
    public static GraphScope ScopeOf(this SessionCore session, object target, DeepMode depth, string verb)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)depth, (uint)DeepMode.Deep, nameof(depth));
        if (target is not ILazyCollection { Entries.Saved: var saved })
        {
            return new GraphScope(session.AcceptStored(target, verb).State.Id, null, depth);
        }

        session.EnsureOwn(
            saved.Loader?.Database ?? throw new GloException(
                $"Cannot {verb} this {TypeNames.Of(target.GetType())}: it is not stored. Store its owner first."),
            "The owner of a lazy collection,",
            saved.Member.Owner);
        return new GraphScope(saved.Member.Owner, saved.Member.Ordinal, depth);
    }

    public static async ValueTask<GloLock?> LockAsync(
        this SessionCore session, object target, LockMode mode, DeepMode depth, bool waits, Call call)
    {
        // The end of the call runs the program's handlers. If one throws, the caller never gets a lock to dispose.
        AsyncCleanup? handle = null;
        try
        {
            using var scope = session.Enter(call, "lock");
            session.Measurement?.NoteClass(session.Classes.NameOf(target));
            try
            {
                var covering = session.ScopeOf(target, depth, "lock");
                var taken = await session.Connection.Locks.LockAsync(covering, Valid(mode), waits, call).ConfigureAwait(false);
                if (taken is not null)
                {
                    handle = session.Own(taken.Handle);
                    if (await session.Reads.BringUpToDateAsync(taken.Covered, target as Infrastructure.IPersistent, waits, call)
                        .ConfigureAwait(false))
                    {
                        return new GloLock(handle, mode);
                    }
                }

                await call.Close(handle).ConfigureAwait(false);
                return null;
            }
            catch (Exception exception)
            {
                session.NoteFailure(exception);
                throw;
            }
        }
        catch
        {
            await call.Close(handle).ConfigureAwait(false);
            throw;
        }
    }

    public static async ValueTask<bool> IsFreeAsync(
        this SessionCore session, object target, LockMode? mode, DeepMode depth, Call call)
    {
        using var scope = session.Enter(call);
        return await session.Connection.Locks.IsFreeAsync(
            session.ScopeOf(target, depth, "ask about"), mode is null ? null : Valid(mode.Value), call).ConfigureAwait(false);
    }

    public static ValueTask<bool> IsPossibleAsync(this SessionCore session, object obj, Access access, Call call) => access switch
    {
        Access.Read => session.IsFreeAsync(obj, null, DeepMode.Flat, call),
        Access.Write => session.IsFreeAsync(obj, LockMode.WriteVsWrite, DeepMode.Flat, call),
        Access.Delete => session.IsFreeAsync(obj, LockMode.DeleteVsWrite, DeepMode.Shallow, call),
        _ => throw new ArgumentOutOfRangeException(nameof(access)),
    };

    private static LockMode Valid(LockMode mode) =>
        Enum.IsDefined(mode) ? mode : throw new ArgumentOutOfRangeException(nameof(mode));
}
