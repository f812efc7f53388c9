using Glo.Common;
using Glo.LowerSeam;
using Glo.Model;
using Microsoft.Extensions.Logging;

namespace Glo.Engine;

/// <summary>Moves the locks on lazy collections. A commit that changes a collection does so before it returns.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "The semaphore never makes a wait handle.")]
internal sealed class FollowingLocks(ITableStore store, ILogger logger)
{
    private readonly SemaphoreSlim _turn = new(1);

    public ValueTask AfterCommitAsync(ChangeSet changes, RecordFormat format, Call call) => InTurnAsync(call, async call =>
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
        InTurnAsync(call, call => MoveAsync(follower, endsKeeping, format, call));

    /// <summary>Another process may move the lock at the same time, so whoever moves it last must find it still right.</summary>
    private async ValueTask MoveAsync(IFollower follower, bool endsKeeping, RecordFormat format, Call call)
    {
        using var reader = store.OpenReader();
        reader.Expect(format.Epoch);
        for (HashSet<ObjId>? moved = null; moved is null || reader.IsRemote;)
        {
            reader.Pin();
            var covered = await Coverage.ReadAsync(new RecordTables(reader, format), follower.Collection, call)
                .ConfigureAwait(false);
            if (moved?.SetEquals(covered) == true)
            {
                return;
            }

            await follower.MoveAsync(moved = covered, endsKeeping, call).ConfigureAwait(false);
        }
    }

    private async ValueTask InTurnAsync(Call call, Func<Call, ValueTask> work)
    {
        await call.Uncancellable.Enter(_turn).ConfigureAwait(false);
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
            _turn.Release();
        }
    }
}
