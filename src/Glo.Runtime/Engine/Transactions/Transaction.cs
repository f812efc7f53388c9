using Glo.Common;
using Glo.LowerSeam;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>A point that a transaction can go back to.</summary>
internal readonly record struct Savepoint(
    int Undo, LockerMark Locker, int Adopted, int Released, int ReleasedBlobs, int Contested);

/// <summary>All that a session has changed and claimed since its last commit. One instance serves a session for life.</summary>
internal sealed class Transaction : IDisposable
{
    private readonly ITableStore _store;
    private readonly OptimisticReader? _optimism;

    public Transaction(ITableStore store, ILocker locker, RecordFormat format, ChangeClock clock)
    {
        var committed = store.OpenReader();
        _optimism = store.Optimistic is { } commits ? new OptimisticReader(committed, commits) : null;
        Reader = new OverlaidReader(_optimism ?? committed, Overlay);
        Blobs = new BlobChanges(store, this);
        Records = new RecordTables(Reader, format);
        (_store, Locker, Clock) = (store, locker, clock);
        Bind(Reader);
    }

    public Overlay Overlay { get; } = new();

    public OverlaidReader Reader { get; }

    public RecordTables Records { get; private set; }

    /// <summary>Its right to the whole database, if it has that. It then reads tables of an earlier schema.</summary>
    public IExclusiveAccess? Exclusive
    {
        get;
        init
        {
            field = value;
            Bind(Reader);
        }
    }

    /// <summary>Whether unique keys need only hold at its commit.</summary>
    public bool IsSchemaChange { get; init; }

    /// <summary>How many bytes of rows it may hold.</summary>
    public long Limit { get; init; } = long.MaxValue;

    public ILocker Locker { get; }

    public ChangeClock Clock { get; }

    public DatabaseSchema Schema => Records.Schema;

    /// <summary>The objects that gained an owner. At the commit none may have two.</summary>
    public List<ObjId> Adopted { get; } = [];

    /// <summary>The objects that lost an owner. At the commit those without one are deleted.</summary>
    public List<ObjId> Released { get; } = [];

    public List<(ObjId Owner, BlobRef Blob)> ReleasedBlobs { get; } = [];

    /// <summary>Unique keys that were taken from a dependent which is about to be deleted, with the error if it is not.</summary>
    public List<(TableId Table, byte[] Key, UniqueViolationException Violation)> Contested { get; } = [];

    public BlobChanges Blobs { get; }

    /// <summary>Null unless a store is under way that takes no claims, and guesses what it would read.</summary>
    public OptimisticReader? Optimistic => _optimism?.Preconditions is null ? null : _optimism;

    /// <summary>Starts to guess if that is likely to work. The store must be the whole transaction.</summary>
    public OptimisticReader? TryBeginOptimistic(WriteBatch batch)
    {
        if (Exclusive is not null || _optimism?.Suits(batch, Locker) != true)
        {
            return null;
        }

        _optimism.Begin();
        return _optimism;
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

    /// <summary>Goes on with another schema. Whatever was made for the earlier one is then of no use.</summary>
    public void Use(RecordFormat format)
    {
        Records = new RecordTables(Reader, format);
        Bind(Reader);
    }

    /// <summary>Makes a reader refuse the tables of a schema that this transaction does not know.</summary>
    public void Bind(ITableReader reader) => reader.Expect(Exclusive is null ? Records.Format.Epoch : null);

    public ValueTask<long> CommitAsync(ChangeSet changes, Guid id, Call call)
    {
        if (Exclusive is not null)
        {
            return Exclusive.CommitAsync(changes with { Id = id }, call);
        }

        changes = changes with { Epoch = Records.Format.Epoch, Locker = Locker, Id = id };
        return Optimistic is { } optimistic ? optimistic.CommitAsync(changes, call) : _store.CommitAsync(changes, call);
    }

    /// <exception cref="LimitExceededException">It holds more than it may.</exception>
    public void EnsureWithinLimit()
    {
        if (Overlay.Bytes > Limit)
        {
            throw new LimitExceededException(
                $"A transaction may write at most {Limit} bytes. Commit in smaller steps, or raise GloOptions.TransactionLimit.");
        }
    }

    /// <summary>
    /// Takes locks and goes on with the latest state. While it waits it pins none, which would hold up a compaction.
    /// </summary>
    public async ValueTask LockAndLookAgainAsync(List<LockRequest> locks, Call call)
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

    /// <summary>Drops the changes, which are committed or given up, and frees all claims.</summary>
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
