using Glo.Common;
using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>Orders commits and checkpoints. The checkpoint's lock is always taken before the writer's.</summary>
internal sealed class Committer
{
    private readonly Lock _checkpointGate = new();
    private readonly Lock _writerGate = new();
    private readonly StoreFiles _files;
    private readonly Recovery _recovery;
    private readonly StateVersions _versions;
    private readonly Checkpoints _checkpoints;
    private readonly INodeSource _source;
    private readonly LogWriter _log;
    private readonly StoreHealth _health;
    private readonly StoreOptions _options;
    private readonly GroupFlush _flush;
    private readonly FullDisk _fullDisk;

    // What has piled up since the last checkpoint began.
    private long _logBytes;
    private long _dirtyBytes;
    private volatile bool _isRequested;

    /// <summary>Keeps writers out while an overdue checkpoint that has failed is tried again, as if it had not begun.</summary>
    private volatile bool _isStuck;

    public Committer(
        StoreFiles files, Recovery recovery, StateVersions versions, Checkpoints checkpoints, INodeSource source,
        StoreOptions options)
    {
        (_files, _recovery, _log, _health) = (files, recovery, recovery.Log, files.Health);
        (_versions, _checkpoints, _source, _options) = (versions, checkpoints, source, options);
        (_logBytes, _dirtyBytes) = recovery.Backlog;
        _flush = new GroupFlush(_log, versions, _health, files.Headers);
        _fullDisk = new FullDisk(files, _log, checkpoints, options);
        Feed = new CommitFeed(versions, _flush, options);
        versions.Register(Feed);
    }

    public CommitFeed Feed { get; }

    public bool IsCheckpointDue => _isRequested || IsOverThreshold(times: 1);

    /// <summary>Returns false if there is nothing to checkpoint.</summary>
    public bool MakeCheckpointDue() => _isRequested = Volatile.Read(ref _logBytes) > 0 && _health.Failure is null;

    public async ValueTask<long> CommitAsync(ChangeSet changes, Call call)
    {
        long commit = 0;
        _files.Room.Update(Volatile.Read(ref _dirtyBytes) + changes.Bytes);
        bool isLarge = changes.Bytes >= _options.LargeCommitBytes || _files.Room.IsTooMuchToHold(changes.Bytes);

        // A caller that lends its thread does so for one flush, not for a checkpoint.
        call = call.IsAsync && (isLarge || IsOverThreshold(times: 2) || _isStuck) ? Call.Async(call.Token) : call;
        await call.RunBlocking(() =>
        {
            commit = isLarge ? CommitExclusively(() => CommitOutsideLog(changes)) : Append(changes);
            _flush.FlushIfIdle(commit);
        }).ConfigureAwait(false);
        return await _flush.WaitAsync(commit, call.Uncancellable).ConfigureAwait(false) ? commit : throw OutcomeUnknown(commit);
    }

    /// <summary>Writes the latest state to pages while commits go on.</summary>
    public void Checkpoint(bool onlyIfDue)
    {
        lock (_checkpointGate)
        {
            if (!onlyIfDue || IsCheckpointDue)
            {
                _isRequested = false;
                _health.ThrowUnlessWritable();
                CheckpointLatest(isClean: false);
            }
        }
    }

    /// <summary>Refuses further commits, and writes a checkpoint that needs no log.</summary>
    public void Close()
    {
        lock (_checkpointGate)
        {
            lock (_writerGate)
            {
                _health.Close();
            }

            // On a full disk, opening may not have written anything.
            if (!_checkpoints.Header.IsClean)
            {
                CheckpointLatest(isClean: true);
            }
        }
    }

    /// <summary>Makes sure that all which was found at the open is durable. A full disk may have put that off.</summary>
    public void FinishRecovery()
    {
        if (_recovery.IsPending)
        {
            lock (_writerGate)
            {
                _health.ThrowUnlessWritable();
                PrepareToWrite();
            }
        }
    }

    /// <summary>Commits the same rows in other pages. It may only be called from <see cref="Exclusively"/>.</summary>
    public void Replace(Func<Checkpoint, StoreState> build) => Replace(new ChangeSet([], 0), build);

    /// <summary>Runs an inspection while commits go on but no page changes, with what it saw while nothing did.</summary>
    public void WithoutCheckpoints<T>(Func<T> look, Action<T> inspect)
    {
        lock (_checkpointGate)
        {
            T seen;
            lock (_writerGate)
            {
                seen = look();
            }

            inspect(seen);
        }
    }

    /// <summary>Runs work while nothing else is committed or checkpointed.</summary>
    public void Exclusively(Action work)
    {
        lock (_checkpointGate)
        {
            lock (_writerGate)
            {
                work();
            }
        }
    }

    private bool IsOverThreshold(int times) =>
        Volatile.Read(ref _logBytes) >= times * _options.CheckpointLogBytes
        || Volatile.Read(ref _dirtyBytes) >= times * _options.CheckpointDirtyBytes
        || _files.Room.IsTooMuchToHold(Volatile.Read(ref _dirtyBytes));

    private long Append(ChangeSet changes)
    {
        var record = LogRecord.Encode(changes);
        try
        {
            // Writers that outrun the background checkpoint wait for it, so that memory and the log stay bounded.
            if (IsOverThreshold(times: 2) || _isStuck)
            {
                Checkpoint(onlyIfDue: true);
            }

            lock (_writerGate)
            {
                return AppendRecord(record, changes, mayUseReserve: false);
            }
        }
        catch (DiskFullException refusal)
        {
            return CommitExclusively(() => CommitRefused(changes, refusal));
        }
        catch (Exception exception) when (StoreErrors.IsDiskFailure(exception))
        {
            throw StoreErrors.CommitFailed(exception);
        }
    }

    /// <summary>Needs the writer's lock.</summary>
    private long AppendRecord(LogRecord record, ChangeSet changes, bool mayUseReserve)
    {
        _health.ThrowUnlessWritable();
        PrepareToWrite();
        _log.MakeRoomFor(record, mayUseReserve);
        var (draft, state) = LogAndApply(record, changes);
        _logBytes += record.Bytes.Length;
        _dirtyBytes += draft.Ledger.NewBytes - _checkpoints.Retired.Add(draft.Commit, draft.Ledger);
        MakeLatest(state, changes);
        return draft.Commit;
    }

    /// <summary>Comes before all that writes. Needs the writer's lock.</summary>
    private void PrepareToWrite()
    {
        _files.Headers.RequireOwnership();
        _recovery.Finish();
        _files.Headers.Level();
    }

    private Draft Prepare(ChangeSet changes)
    {
        var draft = new Draft(_versions.Latest, _versions.Latest.Commit + 1, _source);
        draft.Apply(changes);
        return draft;
    }

    private void MakeLatest(StoreState state, ChangeSet changes)
    {
        (var before, _versions.Latest) = (_versions.Latest, state);
        Feed.Add(changes, before, state);
    }

    /// <summary>The record goes first, so that the disk works while the trees are edited. Any failure takes it back.</summary>
    private (Draft Draft, StoreState State) LogAndApply(LogRecord record, ChangeSet changes)
    {
        long commit = _versions.Latest.Commit + 1;
        try
        {
            _log.Write(record, commit, _versions.Durable.Commit);
            var draft = Prepare(changes);
            var state = draft.ToState();
            _log.Keep(record);
            return (draft, state);
        }
        catch (Exception first)
        {
            try
            {
                // Linux reports a failed write to only one of two flushes that overlap.
                Call.Result(_flush.WaitAsync(commit - 1, Call.Blocking));
                _log.Erase(record, wasRefused: first is DiskFullException);
            }
            catch (Exception second) when (StoreErrors.IsDiskFailure(second))
            {
                _health.Fail(second);
                throw OutcomeUnknown(commit);
            }

            throw;
        }
    }

    private void CheckpointLatest(bool isClean)
    {
        Checkpoint checkpoint;
        LogPosition logStart;
        (long Log, long Dirty) piled;
        lock (_writerGate)
        {
            logStart = TurnLogOver();
            checkpoint = _checkpoints.Begin(_versions.Latest, _versions.OldestInUse());
            (piled, _logBytes, _dirtyBytes) = ((_logBytes, _dirtyBytes), 0, 0);
        }

        try
        {
            _checkpoints.Write(checkpoint, logStart, isClean);
        }
        finally
        {
            lock (_writerGate)
            {
                _checkpoints.End(checkpoint);
                if (!checkpoint.IsDurable)
                {
                    (_logBytes, _dirtyBytes) = (_logBytes + piled.Log, _dirtyBytes + piled.Dirty);
                }

                _isStuck = !checkpoint.IsDurable && IsOverThreshold(times: 2);
            }
        }
    }

    /// <summary>Runs one commit under both locks, and returns its number.</summary>
    private long CommitExclusively(Action work)
    {
        long commit = 0;
        Exclusively(() =>
        {
            _health.ThrowUnlessWritable();
            commit = _versions.Latest.Commit + 1;
            try
            {
                work();
            }
            catch (Exception exception) when (exception is not GloException && _health.Failure is not null)
            {
                throw OutcomeUnknown(commit);
            }
            catch (Exception exception) when (StoreErrors.IsDiskFailure(exception))
            {
                throw StoreErrors.CommitFailed(exception);
            }
        });
        return commit;
    }

    private void CommitOutsideLog(ChangeSet changes)
    {
        if (changes.Deletes)
        {
            _fullDisk.Delete(
                () => CommitAsCheckpoint(changes), () => AppendRecord(LogRecord.Encode(changes), changes, mayUseReserve: true));
        }
        else
        {
            CommitAsCheckpoint(changes);
        }
    }

    private void CommitRefused(ChangeSet changes, DiskFullException refusal)
    {
        if (!changes.Deletes && !_fullDisk.HasPagesFor(changes))
        {
            throw StoreErrors.CommitFailed(refusal);
        }

        CommitOutsideLog(changes);
    }

    private void CommitAsCheckpoint(ChangeSet changes) => Replace(changes, checkpoint =>
    {
        var draft = Prepare(changes);
        checkpoint.Replaced.AddRange(draft.Ledger.RetiredExtents);
        return draft.ToState();
    });

    /// <summary>Commits the next state as a checkpoint. Needs both locks.</summary>
    private void Replace(ChangeSet changes, Func<Checkpoint, StoreState> build)
    {
        _health.ThrowUnlessWritable();
        FlushLog();
        var checkpoint = _checkpoints.Begin(_versions.Latest.With(_versions.Latest.Commit + 1, []), _versions.OldestInUse());
        try
        {
            checkpoint.State = build(checkpoint);
            _checkpoints.Write(checkpoint, _log.End with { Offset = 0 }, isClean: false);
        }
        finally
        {
            _checkpoints.End(checkpoint);
        }

        _log.Rewind();
        (_logBytes, _dirtyBytes, _isStuck) = (0, 0, false);
        MakeLatest(checkpoint.State, changes);
        _versions.Publish(checkpoint.State);
    }

    /// <summary>Flushes the log, and returns where the commits after a checkpoint that begins now will start.</summary>
    private LogPosition TurnLogOver()
    {
        FlushLog();

        // After a checkpoint that failed, the other file still holds commits that no page has.
        if (_checkpoints.Header.Log.File == _log.End.File)
        {
            _log.Rotate();
        }

        return _log.End;
    }

    private void FlushLog()
    {
        Call.Result(_flush.WaitAsync(_versions.Latest.Commit, Call.Blocking));
        PrepareToWrite();
    }

    private CommitOutcomeUnknownException OutcomeUnknown(long commit) =>
        new(new CommitId(_log.End.Salt, commit).ToGuid(), _health.Failure!);
}
