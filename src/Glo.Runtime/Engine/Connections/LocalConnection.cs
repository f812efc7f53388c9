using Glo.LowerSeam;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>A session's nested transactions. Each call succeeds or fails as a whole.</summary>
/// <param name="engine">The database.</param>
/// <param name="transaction">The session's transaction, which the connection then owns.</param>
/// <param name="formats">Tracks schema changes. Null for the connection that makes one.</param>
internal sealed class LocalConnection(DatabaseEngine engine, Transaction transaction, ProgramFormat? formats)
    : IConnection, IAsyncDisposable
{
    private readonly HashSet<LocalView> _openViews = [];
    private readonly Stack<Savepoint> _levels = [];
    private LocalView _currentView = NewCurrentView(transaction);
    private LocalLocks? _locks;
    private Writers? _writers;
    private bool _isWriting;

    public ILocks Locks
    {
        get
        {
            FollowSchema();
            return _locks ??= new LocalLocks(transaction, engine.Followers);
        }
    }

    /// <summary>How many nested transactions are open.</summary>
    public int Depth => _levels.Count;

    /// <summary>The id under which the store records the next commit, or empty for none.</summary>
    public Guid CommitId { get; set; }

    /// <summary>Made on first use, so that a session which only reads is cheap to open.</summary>
    private Writers Write => _writers ??= Writers.For(transaction);

    public IRecordView Read()
    {
        FollowSchema();
        transaction.Reader.Pin();
        return _currentView;
    }

    public IRecordView OpenView()
    {
        FollowSchema();
        var reader = engine.Store.OpenLastingReader();
        var tables = transaction.Overlay.IsEmpty ? reader : new OverlaidReader(reader, transaction.Overlay.Freeze());
        var records = new RecordTables(tables, transaction.Records.Format.ForSessions);
        var view = new GuardedView(records, transaction.Locker, isFixed: true, Close);
        lock (_openViews)
        {
            _openViews.Add(view);
        }

        try
        {
            transaction.Bind(reader);
            reader.Pin();
            return view;
        }
        catch
        {
            Close(view);
            throw;
        }
    }

    public void Begin()
    {
        FollowSchema();
        _levels.Push(transaction.Save());
    }

    public async ValueTask CommitAsync(WriteEffects effects, Call call)
    {
        if (_levels.Count > 1)
        {
            _levels.Pop();
            return;
        }

        var savepoint = transaction.Save();
        try
        {
            await CommitAllAsync(effects, call).ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            await UndoAsync(savepoint, exception, call).ConfigureAwait(false);
            throw;
        }
        finally
        {
            await SweepIfEndedAsync(call).ConfigureAwait(false);
        }
    }

    public async ValueTask RollbackAsync(Call call)
    {
        var savepoint = _levels.Pop();
        await RevertAsync(savepoint, call).ConfigureAwait(false);
        transaction.Clock.NoteRollback();
        if (_levels.Count == 0)
        {
            await CatchUpLocksAsync(call).ConfigureAwait(false);
        }

        await SweepIfEndedAsync(call).ConfigureAwait(false);
    }

    public ValueTask StoreAsync(WriteBatch batch, WriteEffects effects, Call call)
    {
        var attempt = _levels.Count == 0 ? transaction.TryBeginOptimistic(batch) : null;
        return attempt is null ? RunStoreAsync(batch, effects, call) : StoreOptimisticallyAsync(attempt, batch, effects, call);
    }

    public ValueTask DeleteAsync(IReadOnlyList<DeleteTarget> targets, WriteEffects effects, Call call) =>
        RunAsync(static (write, targets, effects, call) => write.Delete.RunAsync(targets, effects, call), targets, effects, call);

    public ValueTask ChangeAllAsync(BulkChange change, WriteEffects effects, Call call) =>
        RunAsync(static (write, change, effects, call) => write.Bulk.RunAsync(change, effects, call), change, effects, call);

    /// <summary>Switches to another schema, which the tables must already have.</summary>
    public void Use(RecordFormat format)
    {
        transaction.Use(format);
        _writers = null;
        _currentView = NewCurrentView(transaction);
    }

    public void Interrupt() => transaction.Locker.Interrupt();

    public void Dispose() => Call.Finish(CloseAsync(Call.Blocking));

    public ValueTask DisposeAsync() => CloseAsync(Call.Async(CancellationToken.None));

    private ValueTask RunStoreAsync(WriteBatch batch, WriteEffects effects, Call call) =>
        RunAsync(static (write, batch, _, call) => write.Store.RunAsync(batch, call), batch, effects, call);

    /// <summary>
    /// Tries the store without locks. Only a commit verifies its assumptions, so after any other outcome, even a refusal, the
    /// store is repeated with locks.
    /// </summary>
    private async ValueTask StoreOptimisticallyAsync(OptimisticReader attempt, WriteBatch batch, WriteEffects effects, Call call)
    {
        try
        {
            effects.Commit = null;
            await RunStoreAsync(batch, effects, call).ConfigureAwait(false);
        }
        catch (Exception exception) when (exception is PreconditionFailedException
            || (exception is GloException and not ConnectionException && !attempt.HasReachedCommit))
        {
            // Nothing was changed, so the store can be repeated below.
        }
        finally
        {
            attempt.End();
        }

        if (effects.Commit is null)
        {
            batch.Revisions.Clear();
            await RunStoreAsync(batch, effects, call).ConfigureAwait(false);
        }
    }

    /// <summary>Runs one store or delete atomically, and commits it unless a transaction is open.</summary>
    private async ValueTask RunAsync<T>(
        Func<Writers, T, WriteEffects, Call, ValueTask> operation, T input, WriteEffects effects, Call call)
    {
        FollowSchema();
        var savepoint = transaction.Save();
        try
        {
            _isWriting = true;
            await operation(Write, input, effects, call).ConfigureAwait(false);
            transaction.EnsureWithinLimit();
            transaction.Reader.Release();
            if (_levels.Count == 0)
            {
                await CommitAllAsync(effects, call).ConfigureAwait(false);
            }
            else if (_levels.Count == 1)
            {
                // Only a nested level could still roll back to a point within the transaction.
                transaction.Overlay.ForgetUndo();
            }
        }
        catch (Exception exception)
        {
            await UndoAsync(savepoint, exception, call).ConfigureAwait(false);
            throw;
        }
        finally
        {
            _isWriting = false;
            await SweepIfEndedAsync(call).ConfigureAwait(false);
        }
    }

    private async ValueTask CommitAllAsync(WriteEffects effects, Call call)
    {
        // Apply the rules that need only hold at the end of a transaction.
        transaction.AbortOptimisticIfOrphaning();
        await SettleOwnershipAsync(effects, call).ConfigureAwait(false);
        await FreeReleasedBlobsAsync(call).ConfigureAwait(false);
        await CheckDeferredUniqueKeysAsync(call).ConfigureAwait(false);

        transaction.Reader.Release();
        if (transaction.PendingChanges() is { } changes)
        {
            effects.Commit = await transaction.CommitAsync(changes, CommitId, call).ConfigureAwait(false);
            await MoveFollowingLocksAsync(changes, call).ConfigureAwait(false);
        }

        // Locks and key reservations are released only now that the commit is visible.
        _levels.Clear();
        await transaction.EndAsync(call).ConfigureAwait(false);
        await CatchUpLocksAsync(call).ConfigureAwait(false);
    }

    private ValueTask SettleOwnershipAsync(WriteEffects effects, Call call) =>
        transaction.Adopted.Count + transaction.Released.Count > 0 ? Write.Ownership.SettleAsync(effects, call) : default;

    private ValueTask FreeReleasedBlobsAsync(Call call) =>
        transaction.ReleasedBlobs.Count > 0 ? transaction.Blobs.FreeReleasedAsync(call) : default;

    private ValueTask CheckDeferredUniqueKeysAsync(Call call) =>
        transaction.IsSchemaChange ? DuplicateCheck.RunAsync(transaction, call) : default;

    private ValueTask MoveFollowingLocksAsync(ChangeSet changes, Call call) =>
        transaction.Locker.MayHaveFollowers || transaction.IsSchemaChange
            ? engine.Followers.AfterCommitAsync(changes, transaction.Records.Format, call)
            : default;

    private ValueTask CatchUpLocksAsync(Call call) => _locks?.AfterTransactionAsync(call) ?? default;

    private static GuardedView NewCurrentView(Transaction transaction)
    {
        var records = new RecordTables(transaction.Reader, transaction.Records.Format.ForSessions);
        return new GuardedView(records, transaction.Locker, isFixed: false, view => view.Tables.Release());
    }

    /// <summary>Between transactions, switches to the schema that another program has given the database.</summary>
    private void FollowSchema()
    {
        if (!_isWriting && transaction.Overlay.IsEmpty && formats?.Current() is { } format
            && format != transaction.Records.Format)
        {
            Use(format);
        }
    }

    private ValueTask SweepIfEndedAsync(Call call) =>
        _levels.Count == 0 && transaction.Blobs.HasLeftovers ? transaction.Blobs.SweepAsync(call) : default;

    private ValueTask UndoAsync(Savepoint savepoint, Exception cause, Call call)
    {
        if (cause is CommitOutcomeUnknownException)
        {
            // The commit may still succeed and need its blobs. If it does not, the next open sweeps them.
            transaction.Blobs.ForgetLeftovers();
            _levels.Clear();
        }

        transaction.Reader.Release();
        return RevertAsync(savepoint, call);
    }

    private ValueTask RevertAsync(Savepoint savepoint, Call call) =>
        _levels.Count == 0 ? transaction.EndAsync(call) : transaction.RollBackToAsync(savepoint, call);

    private async ValueTask CloseAsync(Call call)
    {
        await transaction.CloseAsync(call).ConfigureAwait(false);
        _levels.Clear();
        await SweepIfEndedAsync(call).ConfigureAwait(false);
        lock (_openViews)
        {
            _openViews.ToList().ForEach(Close);
        }
    }

    private void Close(LocalView view)
    {
        lock (_openViews)
        {
            if (_openViews.Remove(view))
            {
                view.Records.ReleaseAll();
                view.Tables.Dispose();
            }
        }
    }

    private sealed record Writers(StoreOperation Store, DeleteOperation Delete, BulkOperation Bulk, Ownership Ownership)
    {
        public static Writers For(Transaction transaction)
        {
            var editor = new RecordEditor(transaction);
            var (store, delete) = (new StoreOperation(transaction, editor), new DeleteOperation(transaction, editor));
            return new Writers(store, delete, new BulkOperation(transaction, store, delete), new Ownership(transaction, delete));
        }
    }
}
