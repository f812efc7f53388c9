using Glo.Common;
using Glo.LowerSeam;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>A session's levels of transaction, and the rule that each call succeeds or fails as a whole.</summary>
internal sealed class LocalConnection : IConnection, IAsyncDisposable
{
    private readonly DatabaseEngine _engine;
    private readonly Transaction _transaction;
    private readonly ProgramFormat? _formats;
    private readonly HashSet<LocalView> _openViews = [];
    private readonly Stack<Savepoint> _levels = [];
    private LocalView _currentView;
    private LocalLocks? _locks;
    private Writers? _writers;
    private bool _isWriting;

    /// <param name="engine">The database.</param>
    /// <param name="transaction">Is taken over.</param>
    /// <param name="formats">Follows changes of the schema. A connection that makes one has none.</param>
    public LocalConnection(DatabaseEngine engine, Transaction transaction, ProgramFormat? formats)
    {
        (_engine, _transaction, _formats) = (engine, transaction, formats);
        _currentView = NewCurrentView();
    }

    public ILocks Locks
    {
        get
        {
            FollowSchema();
            return _locks ??= new LocalLocks(_transaction, _engine.Followers);
        }
    }

    /// <summary>How many levels of transaction are open.</summary>
    public int Depth => _levels.Count;

    /// <summary>What the store is to remember the next commit by, if anything.</summary>
    public Guid CommitId { get; set; }

    /// <summary>Made on first use, so that a session which only reads is cheap to open.</summary>
    private Writers Write => _writers ??= new Writers(_transaction);

    public IRecordView Read()
    {
        FollowSchema();
        _transaction.Reader.Pin();
        return _currentView;
    }

    public IRecordView OpenView()
    {
        FollowSchema();
        var reader = _engine.Store.OpenLastingReader();
        var tables = _transaction.Overlay.IsEmpty ? reader : new OverlaidReader(reader, _transaction.Overlay.Freeze());
        var view = new GuardedView(
            new RecordTables(tables, _transaction.Records.Format.ForSessions), _transaction.Locker, isFixed: true, Close);
        lock (_openViews)
        {
            _openViews.Add(view);
        }

        try
        {
            _transaction.Bind(reader);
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
        _levels.Push(_transaction.Save());
    }

    public async ValueTask CommitAsync(WriteEffects effects, Call call)
    {
        if (_levels.Count > 1)
        {
            _levels.Pop();
            return;
        }

        var savepoint = _transaction.Save();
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
        if (_levels.Count > 0)
        {
            await _transaction.RollBackToAsync(savepoint, call).ConfigureAwait(false);
        }
        else
        {
            await _transaction.EndAsync(call).ConfigureAwait(false);
        }

        _transaction.Clock.NoteRollback();
        if (_levels.Count == 0 && _locks is not null)
        {
            await _locks.AfterTransactionAsync(call).ConfigureAwait(false);
        }

        await SweepIfEndedAsync(call).ConfigureAwait(false);
    }

    public ValueTask StoreAsync(WriteBatch batch, WriteEffects effects, Call call) =>
        _levels.Count == 0 && _transaction.TryBeginOptimistic(batch) is { } optimistic
            ? StoreOptimisticallyAsync(optimistic, batch, effects, call)
            : RunStoreAsync(batch, effects, call);

    public ValueTask DeleteAsync(IReadOnlyList<DeleteTarget> targets, WriteEffects effects, Call call) =>
        RunAsync(static (write, targets, effects, call) => write.Delete.RunAsync(targets, effects, call), targets, effects, call);

    /// <summary>Goes on with another schema, which the tables must have by now.</summary>
    public void Use(RecordFormat format)
    {
        _transaction.Use(format);
        (_writers, _currentView) = (null, NewCurrentView());
    }

    public void Interrupt() => _transaction.Locker.Interrupt();

    public void Dispose() => Call.Finish(CloseAsync(Call.Blocking));

    public ValueTask DisposeAsync() => CloseAsync(Call.Async(CancellationToken.None));

    private ValueTask RunStoreAsync(WriteBatch batch, WriteEffects effects, Call call) =>
        RunAsync(static (write, batch, _, call) => write.Store.RunAsync(batch, call), batch, effects, call);

    /// <summary>Only a commit proves the guesses right. Any other end, a refusal too, is left to the sure way.</summary>
    private async ValueTask StoreOptimisticallyAsync(OptimisticReader optimistic, WriteBatch batch, WriteEffects effects, Call call)
    {
        try
        {
            effects.Commit = null;
            await RunStoreAsync(batch, effects, call).ConfigureAwait(false);
        }
        catch (Exception exception) when (exception is PreconditionFailedException
            || (exception is GloException and not ConnectionException && !optimistic.HasReachedCommit))
        {
            // Nothing was changed.
        }
        finally
        {
            optimistic.End();
        }

        if (effects.Commit is null)
        {
            batch.Revisions.Clear();
            await RunStoreAsync(batch, effects, call).ConfigureAwait(false);
        }
    }

    private async ValueTask RunAsync<T>(
        Func<Writers, T, WriteEffects, Call, ValueTask> operation, T input, WriteEffects effects, Call call)
    {
        FollowSchema();
        var savepoint = _transaction.Save();
        try
        {
            _isWriting = true;
            await operation(Write, input, effects, call).ConfigureAwait(false);
            _transaction.EnsureWithinLimit();
            _transaction.Reader.Release();
            if (_levels.Count == 0)
            {
                await CommitAllAsync(effects, call).ConfigureAwait(false);
            }
            else if (_levels.Count == 1)
            {
                _transaction.Overlay.ForgetUndo();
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
        if (_transaction.Optimistic is not null && _transaction.Released.Count + _transaction.ReleasedBlobs.Count > 0)
        {
            // What has lost its owner is deleted, which takes real locks.
            throw new PreconditionFailedException();
        }

        if (_transaction.Adopted.Count + _transaction.Released.Count > 0)
        {
            await Write.Ownership.SettleAsync(effects, call).ConfigureAwait(false);
        }

        if (_transaction.ReleasedBlobs.Count > 0)
        {
            await _transaction.Blobs.SettleAsync(call).ConfigureAwait(false);
        }

        if (_transaction.IsSchemaChange)
        {
            await DuplicateCheck.RunAsync(_transaction, call).ConfigureAwait(false);
        }

        _transaction.Reader.Release();
        if (!_transaction.Overlay.IsEmpty && _transaction.Overlay.ToChangeSet() is { Tables.Count: > 0 } changes)
        {
            effects.Commit = await _transaction.CommitAsync(changes, CommitId, call).ConfigureAwait(false);
            if (_transaction.Locker.MayHaveFollowers || _transaction.IsSchemaChange)
            {
                await _engine.Followers.AfterCommitAsync(changes, _transaction.Records.Format, call).ConfigureAwait(false);
            }
        }

        _levels.Clear();
        await _transaction.EndAsync(call).ConfigureAwait(false);
        if (_locks is not null)
        {
            await _locks.AfterTransactionAsync(call).ConfigureAwait(false);
        }
    }

    private GuardedView NewCurrentView() => new(
        new RecordTables(_transaction.Reader, _transaction.Records.Format.ForSessions), _transaction.Locker, isFixed: false,
        view => view.Tables.Release());

    /// <summary>Between transactions, goes on with the schema that another program has given the database.</summary>
    private void FollowSchema()
    {
        if (!_isWriting && _transaction.Overlay.IsEmpty && _formats?.Current() is { } format
            && format != _transaction.Records.Format)
        {
            Use(format);
        }
    }

    private ValueTask SweepIfEndedAsync(Call call) =>
        _levels.Count == 0 && _transaction.Blobs.HasLeftovers ? _transaction.Blobs.SweepAsync(call) : default;

    private ValueTask UndoAsync(Savepoint savepoint, Exception cause, Call call)
    {
        if (cause is CommitOutcomeUnknownException)
        {
            // The commit may yet take its blobs. If it does not, the next open sweeps them.
            _transaction.Blobs.ForgetLeftovers();
            _levels.Clear();
        }

        _transaction.Reader.Release();
        return _levels.Count == 0 ? _transaction.EndAsync(call) : _transaction.RollBackToAsync(savepoint, call);
    }

    private async ValueTask CloseAsync(Call call)
    {
        await _transaction.CloseAsync(call).ConfigureAwait(false);
        _levels.Clear();
        await SweepIfEndedAsync(call).ConfigureAwait(false);
        lock (_openViews)
        {
            foreach (var view in _openViews.ToList())
            {
                Close(view);
            }
        }
    }

    private void Close(LocalView view)
    {
        lock (_openViews)
        {
            if (_openViews.Remove(view))
            {
                view.Tables.Dispose();
            }
        }
    }

    private sealed class Writers
    {
        public Writers(Transaction transaction)
        {
            var editor = new RecordEditor(transaction);
            Store = new StoreOperation(transaction, editor);
            Delete = new DeleteOperation(transaction, editor);
            Ownership = new Ownership(transaction, Delete);
        }

        public StoreOperation Store { get; }

        public DeleteOperation Delete { get; }

        public Ownership Ownership { get; }
    }
}
