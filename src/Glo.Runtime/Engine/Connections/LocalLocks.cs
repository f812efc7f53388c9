using Glo.LowerSeam;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>The explicit locks of one connection. They cover the stored graph, as that connection sees it.</summary>
internal sealed class LocalLocks(Transaction transaction, FollowingLocks followers) : ILocks
{
    /// <summary>Locks on collections with uncommitted entries. They keep covering those until the transaction ends.</summary>
    private readonly List<IFollower> _keeping = [];

    public async ValueTask<TakenLock?> LockAsync(GraphScope scope, LockMode mode, bool waits, Call call)
    {
        // The graph can change during the wait, so the lock counts only if it covers what is there once it is held.
        var wanted = await CoverAsync(scope, call).ConfigureAwait(false) ?? throw Gone(scope);
        while (true)
        {
            if (await transaction.Locker.HoldAsync(wanted, mode, waits, call).ConfigureAwait(false) is not { } held)
            {
                return null;
            }

            try
            {
                var present = await CoverAsync(scope, call).ConfigureAwait(false) ?? throw Gone(scope);
                if (present.SetEquals(wanted))
                {
                    if (scope.Collection is not null)
                    {
                        await FollowAsync(held, scope, call).ConfigureAwait(false);
                    }

                    var taken = new TakenLock(held, present);
                    held = null;
                    return taken;
                }

                wanted = present;
            }
            finally
            {
                await call.Close(held).ConfigureAwait(false);
            }
        }
    }

    public async ValueTask<bool> IsFreeAsync(GraphScope scope, LockMode? mode, Call call) =>
        await CoverAsync(scope, call).ConfigureAwait(false) is { } covered
            && await transaction.Locker.IsFreeAsync(covered, mode, call).ConfigureAwait(false);

    public ValueTask<bool> AreReadableAsync(IEnumerable<ObjId> ids, Call call) =>
        transaction.Locker.IsFreeAsync(ids, mode: null, call);

    public async ValueTask AfterTransactionAsync(Call call)
    {
        foreach (var follower in _keeping)
        {
            await followers.CatchUpAsync(follower, endsKeeping: true, transaction.Records.Format, call).ConfigureAwait(false);
        }

        _keeping.Clear();
    }

    private async ValueTask FollowAsync(IHeldLock held, GraphScope scope, Call call)
    {
        bool keeps = transaction.Overlay.Bytes > 0;
        var collection = Coverage.CollectionOf(transaction.Records, scope);
        var follower = await held.FollowAsync(collection, keeps, call).ConfigureAwait(false);
        if (keeps)
        {
            _keeping.Add(follower);
        }

        await followers.CatchUpAsync(follower, endsKeeping: false, transaction.Records.Format, call).ConfigureAwait(false);
    }

    /// <summary>The objects in the scope, or null if its root is deleted.</summary>
    private async ValueTask<HashSet<ObjId>?> CoverAsync(GraphScope scope, Call call)
    {
        transaction.Reader.Pin();
        try
        {
            return (await transaction.Records.LoadAsync(scope.Root, call).ConfigureAwait(false)).Exists
                ? await Coverage.ReadAsync(transaction.Records, scope, call).ConfigureAwait(false)
                : null;
        }
        finally
        {
            transaction.Reader.Release();
        }
    }

    private ObjectDeletedException Gone(GraphScope scope) =>
        new($"Cannot lock {transaction.Schema.Describe(scope.Root)}: it has been deleted. Drop the instance.", scope.Root);
}
