using Glo.LowerSeam;
using Glo.Model;
using Microsoft.Extensions.Logging;

namespace Glo.Engine;

/// <summary>Keeps locks on lazy collections covering the current entries. A commit moves them before it returns.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "The semaphore never makes a wait handle.")]
internal sealed class FollowingLocks(ITableStore store, ILogger logger)
{
    private readonly SemaphoreSlim _gate = new(1);

    public ValueTask AfterCommitAsync(ChangeSet changes, RecordFormat format, Call call) => SerializedAsync(call, async call =>
    {
        var objects = new ObjectChanges(changes, format.Schema);
        foreach (var follower in await store.Coordinator.ListFollowersAsync(call).ConfigureAwait(false))
        {
            var (owner, _, depth) = follower.Collection;
            if (Coverage.IsTouched(owner, depth, follower.Covered, objects, format.Schema))
            {
                await MoveAsync(follower, endsKeeping: false, format, call).ConfigureAwait(false);
            }
        }
    });

    /// <summary>Brings one lock to the committed state of its collection.</summary>
    public ValueTask CatchUpAsync(IFollower follower, bool endsKeeping, RecordFormat format, Call call) =>
        SerializedAsync(call, call => MoveAsync(follower, endsKeeping, format, call));

    /// <summary>Another process may move the lock too, so on a remote store this repeats until the coverage is stable.</summary>
    private async ValueTask MoveAsync(IFollower follower, bool endsKeeping, RecordFormat format, Call call)
    {
        using var reader = store.OpenReader();
        reader.Expect(format.Epoch);
        var records = new RecordTables(reader, format);
        HashSet<ObjId>? moved = null;
        while (moved is null || reader.IsRemote)
        {
            reader.Pin();
            var covered = await Coverage.ReadAsync(records, follower.Collection, call).ConfigureAwait(false);
            if (moved?.SetEquals(covered) == true)
            {
                return;
            }

            await follower.MoveAsync(covered, endsKeeping, call).ConfigureAwait(false);
            moved = covered;
        }
    }

    private async ValueTask SerializedAsync(Call call, Func<Call, ValueTask> work)
    {
        await call.Uncancellable.Enter(_gate).ConfigureAwait(false);
        try
        {
            await work(call.Uncancellable).ConfigureAwait(false);
        }
        catch (GloException exception)
        {
            // The commit has happened, so it must not seem to fail.
            logger.FollowingFailed(exception);
        }
        finally
        {
            _gate.Release();
        }
    }
}
