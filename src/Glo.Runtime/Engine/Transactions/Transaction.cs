using Glo.LowerSeam;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>A point that a transaction can go back to.</summary>
internal readonly record struct Savepoint(
    int Undo, LockerMark Locker, int Adopted, int Released, int ReleasedBlobs, int Contested);

/// <summary>What a session has changed, locked and reserved since its last commit. The session reuses one instance.</summary>
internal sealed class Transaction : IDisposable
{
    private readonly ITableStore _store;
    private readonly OptimisticReader? _optimistic;

    public Transaction(ITableStore store, ILocker locker, RecordFormat format, ChangeClock clock)
    {
        var committed = store.OpenReader();
        _optimistic = store.Optimistic is { } commits ? new OptimisticReader(committed, commits) : null;
        Reader = new OverlaidReader(_optimistic ?? committed, Overlay);
        Blobs = new BlobChanges(store, this);
        Records = new RecordTables(Reader, format);
        _store = store;
        Locker = locker;
        Clock = clock;
        Bind(Reader);
    }

    public Overlay Overlay { get; } = new();

    public OverlaidReader Reader { get; }

    public RecordTables Records { get; private set; }

    /// <summary>Exclusive access to the database, if held. The transaction may then read tables of an earlier schema.</summary>
    public IExclusiveAccess? Exclusive
    {
        get;
        init
        {
            field = value;
            Bind(Reader);
        }
    }

    /// <summary>Whether this is a schema change, whose unique keys are checked only at the commit.</summary>
    public bool IsSchemaChange { get; init; }

    /// <summary>The maximum size of the uncommitted rows, in bytes.</summary>
    public long Limit { get; init; } = long.MaxValue;

    public ILocker Locker { get; }

    public ChangeClock Clock { get; }

    public DatabaseSchema Schema => Records.Schema;

    /// <summary>The objects that gained an owner. At the commit none may have two.</summary>
    public List<ObjId> Adopted { get; } = [];

    /// <summary>The objects that lost an owner. At the commit those without one are deleted.</summary>
    public List<ObjId> Released { get; } = [];

    public List<(ObjId Owner, BlobRef Blob)> ReleasedBlobs { get; } = [];

    /// <summary>Unique keys taken over from an orphan, each with the error to throw if the orphan survives the commit.</summary>
    public List<(TableId Table, byte[] Key, UniqueViolationException Violation)> Contested { get; } = [];

    public BlobChanges Blobs { get; }

    /// <summary>The optimistic attempt in progress, if any. It records preconditions instead of locking and reading.</summary>
    public OptimisticReader? Optimistic => _optimistic?.Preconditions is null ? null : _optimistic;

    /// <summary>Starts an optimistic attempt if one is likely to succeed. The store must be the whole transaction.</summary>
    public OptimisticReader? TryBeginOptimistic(WriteBatch batch)
    {
        if (Exclusive is not null || _optimistic?.Suits(batch, Locker) != true)
        {
            return null;
        }

        _optimistic.Begin();
        return _optimistic;
    }

    /// <inheritdoc cref="ILocker.LockAsync"/>
    public ValueTask LockAsync(List<LockRequest> requests, Call call)
    {
        Optimistic?.Preconditions!.Locks.AddRange(requests);
        return Optimistic is null ? Locker.LockAsync(requests, call) : default;
    }

    /// <inheritdoc cref="ILocker.ReserveAsync"/>
    public ValueTask<Reservation> ReserveAsync(List<ulong> keys, Call call)
    {
        Optimistic?.Preconditions!.Keys.AddRange(keys);
        return Optimistic is null ? Locker.ReserveAsync(keys, call) : new(new Reservation(HadAny: true, Refused: null));
    }

    /// <summary>Switches to another schema. Editors and operations made for the earlier one must be dropped.</summary>
    public void Use(RecordFormat format)
    {
        Records = new RecordTables(Reader, format);
        Bind(Reader);
    }

    /// <summary>Makes a reader refuse the tables of a schema that this transaction does not know.</summary>
    public void Bind(ITableReader reader) => reader.Expect(Exclusive is null ? Records.Format.Epoch : null);

    /// <summary>Deleting orphans and freeing blobs need real locks, which an optimistic attempt does not take.</summary>
    public void AbortOptimisticIfOrphaning()
    {
        if (Optimistic is not null && Released.Count + ReleasedBlobs.Count > 0)
        {
            throw new PreconditionFailedException();
        }
    }

    /// <summary>The rows to commit, or null if there are none.</summary>
    public ChangeSet? PendingChanges() => !Overlay.IsEmpty && Overlay.ToChangeSet() is { Tables.Count: > 0 } rows ? rows : null;

    /// <summary>Hands the changes to the lower seam, and returns the commit's number.</summary>
    public ValueTask<long> CommitAsync(ChangeSet changes, Guid id, Call call)
    {
        if (Exclusive is not null)
        {
            return Exclusive.CommitAsync(changes with { Id = id }, call);
        }

        changes = changes with { Epoch = Records.Format.Epoch, Locker = Locker, Id = id };
        return Optimistic is { } attempt ? attempt.CommitAsync(changes, call) : _store.CommitAsync(changes, call);
    }

    /// <exception cref="LimitExceededException">The uncommitted rows exceed <see cref="Limit"/>.</exception>
    public void EnsureWithinLimit()
    {
        if (Overlay.Bytes > Limit)
        {
            throw new LimitExceededException(
                $"A transaction may write at most {Limit} bytes. Commit in smaller steps, or raise GloOptions.TransactionLimit.");
        }
    }

    /// <summary>Takes locks, then pins the latest state. A pin held during the wait would block compaction.</summary>
    public async ValueTask LockAndRepinAsync(List<LockRequest> locks, Call call)
    {
        Reader.Release();
        await LockAsync(locks, call).ConfigureAwait(false);
        Reader.Pin();
    }

    public Savepoint Save() =>
        new(Overlay.Mark(), Locker.Mark, Adopted.Count, Released.Count, ReleasedBlobs.Count, Contested.Count);

    public ValueTask RollBackToAsync(Savepoint savepoint, Call call)
    {
        Overlay.RollBackTo(savepoint.Undo);
        return ReleaseAsync(savepoint, call);
    }

    /// <summary>Drops the changes, committed or not, and releases all locks and reservations.</summary>
    public ValueTask EndAsync(Call call)
    {
        Overlay.Clear();
        return ReleaseAsync(default, call);
    }

    public async ValueTask CloseAsync(Call call)
    {
        Reader.Dispose();
        await call.Close(Locker).ConfigureAwait(false);
        await call.Close(Exclusive).ConfigureAwait(false);
    }

    public void Dispose() => Call.Finish(CloseAsync(Call.Blocking));

    private ValueTask ReleaseAsync(Savepoint savepoint, Call call)
    {
        Adopted.Truncate(savepoint.Adopted);
        Released.Truncate(savepoint.Released);
        ReleasedBlobs.Truncate(savepoint.ReleasedBlobs);
        Contested.Truncate(savepoint.Contested);
        return Locker.ReleaseToAsync(savepoint.Locker, call);
    }
}
