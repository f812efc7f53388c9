using Glo.Common;
using Glo.LowerSeam;

namespace Glo.Postgres;

/// <summary>A session's locks and reserved keys. It remembers what it holds, so that it asks for nothing twice.</summary>
internal sealed class PostgresLocker : Locker, ILocker, IAsyncDisposable
{
    private readonly PostgresCoordinator _coordinator;

    /// <summary>The transaction's claims in their order, each with the modes that it replaced.</summary>
    private readonly List<(long Claim, List<(ObjId Id, LockMode? Before)> Taken)> _locks = [];
    private readonly List<(long Claim, List<ulong> Hashes)> _keys = [];

    /// <summary>The explicit claims, with their numbers of objects. Any thread may free one.</summary>
    private readonly Dictionary<long, int> _explicit = [];
    private Dictionary<ObjId, LockMode> _modes = [];
    private HashSet<ulong> _hashes = [];
    private long _lease;
    private long _waitingClaim;
    private volatile bool _isClosed;

    public PostgresLocker(LockerOptions options, PostgresCoordinator coordinator)
        : base(options)
    {
        (_coordinator, Id, StoredName) = (coordinator, coordinator.NextNumber(), Columns.Storable(options.Name));
        coordinator.Sessions.Report(Id, StoredName);
    }

    public long Id { get; }

    public string StoredName { get; }

    public LockerMark Mark => new(_locks.Count, _keys.Count);

    public bool MayDenyReads => _coordinator.CachedState.MayDenyReads;

    public bool MayHaveFollowers { get; set; }

    /// <summary>The lease under which it holds what it holds, or 0 if that is nothing.</summary>
    public long HeldUnder => _locks.Count + _keys.Count + _explicit.Count > 0 ? _lease : 0;

    public long[] OfTransaction => ClaimsSince(default);

    public async ValueTask LockAsync(List<LockRequest> requests, Call call)
    {
        List<LockRequest> needed =
            [.. requests.Where(request => !_modes.TryGetValue(request.Id, out var held) || held < request.Mode)
            .GroupBy(request => request.Id, (_, alike) => alike.MaxBy(request => request.Mode))];
        if (needed.Count > 0)
        {
            long claim = (await TakeAsync(needed, isExplicit: false, waits: true, call).ConfigureAwait(false))!.Value;
            _locks.Add(
                (claim, needed.ConvertAll(
                    request => (request.Id, _modes.TryGetValue(request.Id, out var held) ? held : default(LockMode?)))));
            needed.ForEach(request => _modes[request.Id] = request.Mode);
        }
    }

    public async ValueTask<IHeldLock?> HoldAsync(IEnumerable<ObjId> ids, LockMode mode, bool waits, Call call)
    {
        List<LockRequest> requests = [.. ids.Select(id => new LockRequest(id, mode))];
        if (await TakeAsync(requests, isExplicit: true, waits, call).ConfigureAwait(false) is not { } claim)
        {
            return null;
        }

        lock (_explicit)
        {
            ExplicitCount += _explicit[claim] = requests.Count;
        }

        return new Held(this, claim, mode);
    }

    public async ValueTask<bool> IsFreeAsync(IEnumerable<ObjId> ids, LockMode? mode, Call call) => mode is null
        ? (await _coordinator.Exclusives.UnreadableAsync(this, ids, call).ConfigureAwait(false)).Count == 0
        : await _coordinator.Queue.IsFreeAsync(
            new LockIntent(this, 0, 0, [.. ids.Select(id => new LockRequest(id, mode.Value))], false), call)
            .ConfigureAwait(false);

    public async ValueTask<HashSet<ObjId>> WaitUntilReadableAsync(IEnumerable<ObjId> ids, Func<ValueTask> inTurn, Call call)
    {
        var denied = await _coordinator.Exclusives.UnreadableAsync(this, ids, call).ConfigureAwait(false);
        if (denied.Count > 0 && !_coordinator.Lease.MayWrite)
        {
            await _coordinator.Exclusives.PollUntilReadableAsync(this, denied, call).ConfigureAwait(false);
            await inTurn().ConfigureAwait(false);
        }
        else if (denied.Count > 0)
        {
            var claim = await TakeAsync(
                [.. denied.Select(id => new LockRequest(id, LockModeRules.Reading))], isExplicit: false, waits: true, call)
                .ConfigureAwait(false);
            try
            {
                await inTurn().ConfigureAwait(false);
            }
            finally
            {
                await _coordinator.ReleaseAsync([claim!.Value], call).ConfigureAwait(false);
            }
        }

        return denied;
    }

    public async ValueTask<Reservation> ReserveAsync(List<ulong> keys, Call call)
    {
        List<ulong> fresh = [.. keys.Where(_hashes.Add)];
        (long Hash, string Holder)? refusal = null;
        long? claim = null;
        try
        {
            long[] hashes = [.. fresh.Select(hash => (long)hash)];
            claim = fresh.Count == 0 ? null : await ClaimAsync(async (lease, claim) =>
            {
                object[] values = [lease, Id, StoredName, claim, hashes, Columns.StripesOf(hashes)];
                var statement = _coordinator.Upgrades.HasAdditions
                    ? new Statement(
                        "select * from glo_reserve_keys($1, $2, $3, $4, $5, $6, $7)", [.. values, KeyFilter.Of(hashes)])
                    : new Statement("select * from glo_reserve($1, $2, $3, $4, $5, $6)", values);
                statement.OnRow = row => refusal = (row.GetInt64(0), row.GetString(1));
                await _coordinator.Pool.RunAsync(call, statement).ConfigureAwait(false);
                return refusal is null;
            }, call).ConfigureAwait(false);
        }
        finally
        {
            _keys.AddRange(claim is null ? [] : [(claim.Value, fresh)]);
            _hashes.ExceptWith(claim is null ? fresh : []);
        }

        return new Reservation(
            fresh.Count < keys.Count, refusal is var (hash, holder) ? (keys.IndexOf((ulong)hash), $"session '{holder}'") : null);
    }

    public ValueTask ReleaseToAsync(LockerMark mark, Call call)
    {
        long[] locker = ClaimsSince(mark);
        ForgetSince(mark);
        return _coordinator.ReleaseAsync(locker, call);
    }

    /// <summary>The commit has freed the transaction's claims.</summary>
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
        _coordinator.Queue.Wake(Interlocked.Read(ref _waitingClaim));
    }

    public void Dispose() => Call.Finish(CloseAsync(Call.Blocking));

    public ValueTask DisposeAsync() => CloseAsync(Call.Async(CancellationToken.None));

    private async ValueTask CloseAsync(Call call)
    {
        _isClosed = true;
        long[] locker;
        lock (_explicit)
        {
            locker = [.. OfTransaction, .. _explicit.Keys];
            _explicit.Clear();
        }

        ForgetSince(default);
        await _coordinator.ReleaseAsync(locker, call).ConfigureAwait(false);
        _coordinator.Sessions.Report(Id, name: null);
    }

    private long[] ClaimsSince(LockerMark mark) =>
        [.. _locks.Skip(mark.Locks).Select(each => each.Claim), .. _keys.Skip(mark.Keys).Select(each => each.Claim)];

    private void ForgetSince(LockerMark mark)
    {
        (_modes, _hashes) =
            (mark.Locks == 0 && _modes.Count > 0 ? [] : _modes, mark.Keys == 0 && _hashes.Count > 0 ? [] : _hashes);
        for (; _locks.Count > mark.Locks; _locks.RemoveAt(_locks.Count - 1))
        {
            foreach (var (id, before) in mark.Locks == 0 ? [] : _locks[^1].Taken)
            {
                _ = _modes.Remove(id) && before is not null && _modes.TryAdd(id, before.Value);
            }
        }

        for (; _keys.Count > mark.Keys; _keys.RemoveAt(_keys.Count - 1))
        {
            _hashes.ExceptWith(_keys[^1].Hashes);
        }
    }

    private ValueTask<long?> TakeAsync(List<LockRequest> requests, bool isExplicit, bool waits, Call call)
    {
        EnsureMayHold((long)_modes.Count + ExplicitCount + requests.Count);
        return ClaimAsync(async (lease, claim) =>
        {
            var intent = new LockIntent(this, lease, claim, requests, isExplicit);
            Interlocked.Exchange(ref _waitingClaim, claim);
            if (!waits)
            {
                return await _coordinator.Queue.TryTakeAsync(intent, call).ConfigureAwait(false);
            }

            await _coordinator.Queue.TakeAsync(intent, call).ConfigureAwait(false);
            return true;
        }, call);
    }

    /// <summary>
    /// Makes a claim, and returns its number unless it was refused. A session that holds nothing can go on under a new lease.
    /// </summary>
    private async ValueTask<long?> ClaimAsync(Func<long, long, ValueTask<bool>> take, Call call, bool mayRetry = true)
    {
        ThrowIfClosed();
        _coordinator.Lease.EnsureMayWrite();
        bool holdsNothing = HeldUnder == 0;
        long lease = _lease = holdsNothing ? _coordinator.Lease.Id : _lease, claim = _coordinator.NextNumber();
        try
        {
            return await take(lease, claim).ConfigureAwait(false) ? claim : null;
        }
        catch (ConnectionException lost)
        {
            _coordinator.ReleaseLater(claim);
            if (!Lease.IsLoss(lost) || !holdsNothing || !mayRetry)
            {
                throw;
            }

            await _coordinator.Lease.ReplaceAsync(lease, call).ConfigureAwait(false);
            return await ClaimAsync(take, call, mayRetry: false).ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            if (exception is OperationCanceledException)
            {
                // If PostgreSQL did not answer the request to cancel, the statement may still be running.
                _coordinator.ReleaseLater(claim);
            }

            await _coordinator.ReleaseAsync([claim], call).ConfigureAwait(false);
            throw;
        }
    }

    private sealed class Held(PostgresLocker session, long claim, LockMode mode) : IHeldLock, IAsyncDisposable
    {
        public async ValueTask<IFollower> FollowAsync(FollowedCollection collection, bool keepsPresent, Call call)
        {
            var (pool, (owner, entries, depth)) = (session._coordinator.Pool, collection);
            await pool.RunAsync(
                call,
                new Statement("select glo_hold_lease($1), glo_enter(0)", session._lease),
                new Statement("update glo_locks set is_kept = true where claim = $1 and $2", claim, keepsPresent),
                new Statement(
                    "insert into glo_followers values ($1, $2, $3, $4, $5, $6, $7, $8, $9)", claim, session._lease, session.Id,
                    session.StoredName, (short)mode, Columns.RivalsOf(mode), (long)owner.Bits, entries.Value, (short)depth))
                        .ConfigureAwait(false);
            return new PostgresFollower(pool, claim, collection, new HashSet<ObjId>());
        }

        public void Dispose() => Call.Finish(ReleaseAsync(Call.Blocking));

        public ValueTask DisposeAsync() => ReleaseAsync(Call.Async(CancellationToken.None));

        private ValueTask ReleaseAsync(Call call)
        {
            lock (session._explicit)
            {
                if (!session._explicit.Remove(claim, out int count))
                {
                    return default;
                }

                session.ExplicitCount -= count;
            }

            return session._coordinator.ReleaseAsync([claim], call);
        }
    }
}
