using Glo.LowerSeam;

namespace Glo.Postgres;

/// <summary>
/// A session's locks and reserved keys, which it remembers so that it asks for nothing twice. What one call took is a grant, and
/// is freed as one. In the tables, the grant's id is the column claim.
/// </summary>
internal sealed class PostgresLocker(LockerOptions options, PostgresCoordinator coordinator)
    : Locker(options), ILocker, IAsyncDisposable
{
    private const string ReserveKeys = "select * from glo_reserve_keys($1, $2, $3, $4, $5, $6, $7)";

    /// <summary>The transaction's grants in their order, each with the modes that it replaced.</summary>
    private readonly List<(long Grant, List<(ObjId Id, LockMode? Before)> Taken)> _locks = [];
    private readonly List<(long Grant, List<ulong> Hashes)> _keys = [];

    /// <summary>The explicit grants, with their numbers of objects. Any thread may free one.</summary>
    private readonly Dictionary<long, int> _explicit = [];
    private Dictionary<ObjId, LockMode> _modes = [];
    private HashSet<ulong> _hashes = [];
    private long _lease;
    private long _waitingGrant;
    private volatile bool _isClosed;

    public long Id { get; } = coordinator.NextNumber();

    public string StoredName { get; } = Columns.Storable(options.Name);

    public LockerMark Mark => new(_locks.Count, _keys.Count);

    public bool MayDenyReads => coordinator.CachedState.MayDenyReads;

    public bool MayHaveFollowers { get; set; }

    /// <summary>The lease of the session's grants, or 0 if it has none.</summary>
    public long HeldUnder => _locks.Count + _keys.Count + _explicit.Count > 0 ? _lease : 0;

    public long[] OfTransaction => GrantsSince(default);

    public async ValueTask LockAsync(List<LockRequest> requests, Call call)
    {
        var missing = requests.Where(request => ModeOf(request.Id) is not { } held || held < request.Mode);
        List<LockRequest> needed = [.. missing.GroupBy(request => request.Id, (_, same) => same.MaxBy(request => request.Mode))];
        if (needed.Count > 0)
        {
            long grant = (await TakeAsync(needed, isExplicit: false, waits: true, call).ConfigureAwait(false))!.Value;
            _locks.Add((grant, needed.ConvertAll(request => (request.Id, ModeOf(request.Id)))));
            needed.ForEach(request => _modes[request.Id] = request.Mode);
        }
    }

    public async ValueTask<IHeldLock?> HoldAsync(IEnumerable<ObjId> ids, LockMode mode, bool waits, Call call)
    {
        var requests = RequestsFor(ids, mode);
        if (await TakeAsync(requests, isExplicit: true, waits, call).ConfigureAwait(false) is not { } grant)
        {
            return null;
        }

        lock (_explicit)
        {
            _explicit[grant] = requests.Count;
            ExplicitCount += requests.Count;
        }

        return new Held(this, coordinator, grant, mode);
    }

    public async ValueTask<bool> IsFreeAsync(IEnumerable<ObjId> ids, LockMode? mode, Call call) => mode is null
        ? (await coordinator.Exclusives.UnreadableAsync(this, ids, call).ConfigureAwait(false)).Count == 0
        : await coordinator.Queue.IsFreeAsync(new(this, 0, 0, RequestsFor(ids, mode.Value), false), call).ConfigureAwait(false);

    public async ValueTask<HashSet<ObjId>> WaitUntilReadableAsync(IEnumerable<ObjId> ids, Func<ValueTask> inTurn, Call call)
    {
        var denied = await coordinator.Exclusives.UnreadableAsync(this, ids, call).ConfigureAwait(false);
        if (denied.Count > 0 && !coordinator.Lease.MayWrite)
        {
            await coordinator.Exclusives.PollUntilReadableAsync(this, denied, call).ConfigureAwait(false);
            await inTurn().ConfigureAwait(false);
        }
        else if (denied.Count > 0)
        {
            var requests = RequestsFor(denied, LockModeRules.Reading);
            long? grant = await TakeAsync(requests, isExplicit: false, waits: true, call).ConfigureAwait(false);
            try
            {
                await inTurn().ConfigureAwait(false);
            }
            finally
            {
                await coordinator.ReleaseAsync([grant!.Value], call).ConfigureAwait(false);
            }
        }

        return denied;
    }

    public async ValueTask<Reservation> ReserveAsync(List<ulong> keys, Call call)
    {
        List<ulong> fresh = [.. keys.Where(_hashes.Add)];
        (long Hash, string Holder)? refusal = null;
        long? grant = null;
        try
        {
            long[] hashes = [.. fresh.Select(hash => (long)hash)];
            grant = fresh.Count == 0 ? null : await GrantAsync(async (lease, grant) =>
            {
                object[] values = [lease, Id, StoredName, grant, hashes, Columns.StripesOf(hashes)];
                var statement = coordinator.Upgrades.HasAdditions
                    ? new Statement(ReserveKeys, [.. values, KeyFilter.Of(hashes)])
                    : new Statement("select * from glo_reserve($1, $2, $3, $4, $5, $6)", values);
                statement.OnRow = row => refusal = (row.GetInt64(0), row.GetString(1));
                await coordinator.Pool.RunAsync(call, statement).ConfigureAwait(false);
                return refusal is null;
            }, call).ConfigureAwait(false);
        }
        finally
        {
            if (grant is null)
            {
                _hashes.ExceptWith(fresh);
            }
            else
            {
                _keys.Add((grant.Value, fresh));
            }
        }

        return new Reservation(
            fresh.Count < keys.Count, refusal is var (hash, holder) ? (keys.IndexOf((ulong)hash), $"session '{holder}'") : null);
    }

    public ValueTask ReleaseToAsync(LockerMark mark, Call call)
    {
        long[] grants = GrantsSince(mark);
        ForgetSince(mark);
        return coordinator.ReleaseAsync(grants, call);
    }

    /// <summary>The commit has freed the transaction's grants.</summary>
    public void NoteCommitted() => ForgetSince(default);

    public void ThrowIfClosed()
    {
        if (_isClosed)
        {
            throw Closed();
        }
    }

    public void Interrupt()
    {
        _isClosed = true;
        coordinator.Queue.Interrupt(Interlocked.Read(ref _waitingGrant));
    }

    public void Dispose() => Call.Finish(CloseAsync(Call.Blocking));

    public ValueTask DisposeAsync() => CloseAsync(Call.Async(CancellationToken.None));

    private async ValueTask CloseAsync(Call call)
    {
        _isClosed = true;
        long[] grants;
        lock (_explicit)
        {
            grants = [.. OfTransaction, .. _explicit.Keys];
            _explicit.Clear();
        }

        ForgetSince(default);
        await coordinator.ReleaseAsync(grants, call).ConfigureAwait(false);
        coordinator.Sessions.Report(Id, name: null);
    }

    private static List<LockRequest> RequestsFor(IEnumerable<ObjId> ids, LockMode mode) =>
        [.. ids.Select(id => new LockRequest(id, mode))];

    private LockMode? ModeOf(ObjId id) => _modes.TryGetValue(id, out var held) ? held : null;

    private long[] GrantsSince(LockerMark mark) =>
        [.. _locks.Skip(mark.Locks).Select(each => each.Grant), .. _keys.Skip(mark.Keys).Select(each => each.Grant)];

    private void ForgetSince(LockerMark mark)
    {
        // At the end of a transaction the tables are replaced, as clearing would keep the memory of a large one.
        _modes = mark.Locks == 0 && _modes.Count > 0 ? [] : _modes;
        _hashes = mark.Keys == 0 && _hashes.Count > 0 ? [] : _hashes;
        while (_locks.Count > mark.Locks)
        {
            if (mark.Locks > 0)
            {
                _locks[^1].Taken.ForEach(RestoreMode);
            }

            _locks.RemoveAt(_locks.Count - 1);
        }

        while (_keys.Count > mark.Keys)
        {
            _hashes.ExceptWith(_keys[^1].Hashes);
            _keys.RemoveAt(_keys.Count - 1);
        }
    }

    private void RestoreMode((ObjId Id, LockMode? Before) taken)
    {
        if (_modes.Remove(taken.Id) && taken.Before is { } mode)
        {
            _modes.Add(taken.Id, mode);
        }
    }

    private ValueTask<long?> TakeAsync(List<LockRequest> requests, bool isExplicit, bool waits, Call call)
    {
        EnsureMayHold((long)_modes.Count + ExplicitCount + requests.Count);
        return GrantAsync(async (lease, grant) =>
        {
            var intent = new LockIntent(this, lease, grant, requests, isExplicit);
            Interlocked.Exchange(ref _waitingGrant, grant);
            if (!waits)
            {
                return await coordinator.Queue.TryTakeAsync(intent, call).ConfigureAwait(false);
            }

            await coordinator.Queue.TakeAsync(intent, call).ConfigureAwait(false);
            return true;
        }, call);
    }

    /// <summary>Returns the new grant's id, or null if refused. A session that holds nothing outlives its lease.</summary>
    private async ValueTask<long?> GrantAsync(Func<long, long, ValueTask<bool>> take, Call call, bool mayRetry = true)
    {
        ThrowIfClosed();
        coordinator.Lease.EnsureMayWrite();
        bool holdsNothing = HeldUnder == 0;
        _lease = holdsNothing ? coordinator.Lease.Id : _lease;
        long lease = _lease;
        long grant = coordinator.NextNumber();
        try
        {
            return await take(lease, grant).ConfigureAwait(false) ? grant : null;
        }
        catch (ConnectionException lost)
        {
            coordinator.ReleaseLater(grant);
            if (!Lease.IsLoss(lost) || !holdsNothing || !mayRetry)
            {
                throw;
            }

            await coordinator.Lease.ReplaceAsync(lease, call).ConfigureAwait(false);
            return await GrantAsync(take, call, mayRetry: false).ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            if (exception is OperationCanceledException)
            {
                // If PostgreSQL did not answer the request to cancel, the statement may still be running.
                coordinator.ReleaseLater(grant);
            }

            await coordinator.ReleaseAsync([grant], call).ConfigureAwait(false);
            throw;
        }
    }

    private sealed class Held(PostgresLocker session, PostgresCoordinator coordinator, long grant, LockMode mode)
        : IHeldLock, IAsyncDisposable
    {
        public async ValueTask<IFollower> FollowAsync(FollowedCollection collection, bool keepsPresent, Call call)
        {
            var (owner, entries, depth) = collection;
            Statement[] statements =
            [
                new("select glo_hold_lease($1), glo_enter(0)", session._lease),
                new("update glo_locks set is_kept = true where claim = $1 and $2", grant, keepsPresent),
                new("insert into glo_followers values ($1, $2, $3, $4, $5, $6, $7, $8, $9)", grant, session._lease, session.Id,
                    session.StoredName, (short)mode, Columns.RivalsOf(mode), (long)owner.Bits, entries.Value, (short)depth),
            ];
            await coordinator.Pool.RunAsync(call, statements).ConfigureAwait(false);
            return new PostgresFollower(coordinator.Pool, grant, collection, new HashSet<ObjId>());
        }

        public void Dispose() => Call.Finish(ReleaseAsync(Call.Blocking));

        public ValueTask DisposeAsync() => ReleaseAsync(Call.Async(CancellationToken.None));

        private ValueTask ReleaseAsync(Call call)
        {
            lock (session._explicit)
            {
                if (!session._explicit.Remove(grant, out int count))
                {
                    return default;
                }

                session.ExplicitCount -= count;
            }

            return coordinator.ReleaseAsync([grant], call);
        }
    }
}
