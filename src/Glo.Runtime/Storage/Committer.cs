using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>Runs commits and checkpoints. The checkpoint lock is always taken before the writer lock.</summary>
internal sealed class Committer(
    StoreFiles files, Recovery recovery, StateVersions versions, Checkpoints checkpoints, GroupFlush flush, CommitFeed feed,
    INodeSource source, StoreOptions options)
{
    private readonly Lock _checkpointLock = new();
    private readonly Lock _writerLock = new();
    private readonly LogWriter _log = recovery.Log;
    private readonly StoreHealth _health = files.Health;
    private readonly FullDisk _fullDisk = new(files, recovery.Log, checkpoints, options);

    // The size of the log records and of the dirty nodes since the last checkpoint began.
    private long _logBytes = recovery.LogBytes;
    private long _dirtyBytes = recovery.DirtyBytes;
    private volatile bool _isCheckpointRequested;

    /// <summary>Keeps writers waiting during the retry of an overdue checkpoint, which resets the two sizes.</summary>
    private volatile bool _hasOverdueCheckpointFailed;

    public CommitFeed Feed => feed;

    /// <summary>Much log or many dirty nodes (<see cref="StoreOptions"/>) make it due, and so does a timer.</summary>
    public bool IsCheckpointDue => _isCheckpointRequested || IsOverThreshold(times: 1);

    private bool IsCheckpointOverdue => IsOverThreshold(times: 2) || _hasOverdueCheckpointFailed;

    /// <summary>Picks the kind of commit and its thread, and returns its number once it is durable and visible.</summary>
    public async ValueTask<long> CommitAsync(ChangeSet changes, Call call)
    {
        files.DiskSpace.Update(Volatile.Read(ref _dirtyBytes) + changes.Bytes);
        bool isLarge = changes.Bytes >= options.LargeCommitBytes || files.DiskSpace.RequiresCheckpoint(changes.Bytes);
        if (call.IsAsync && (isLarge || IsCheckpointOverdue))
        {
            call = Call.Async(call.Token); // This commit may run a checkpoint, so it always moves to another thread.
        }

        long commit = await call.RunBlocking(() => isLarge ? CommitExclusively(changes) : Commit(changes)).ConfigureAwait(false);
        bool isDurable = await flush.WaitAsync(commit, call.Uncancellable).ConfigureAwait(false);
        return isDurable ? commit : throw OutcomeUnknown(commit);
    }

    /// <summary>The ordinary commit: log the changes, apply them to the trees, flush the log, publish the new state.</summary>
    private long Commit(ChangeSet changes)
    {
        var record = LogRecord.Encode(changes);
        StoreState state;
        try
        {
            // Writers that outrun the background checkpoint wait for it, so that memory and the log stay bounded.
            if (IsCheckpointOverdue)
            {
                CheckpointIfDue();
            }

            lock (_writerLock)
            {
                _health.ThrowUnlessWritable();
                PrepareToWrite();
                _log.MakeRoomFor(record, mayUseReserve: false);
                state = LogAndApply(record, changes);
                MakeLatest(state, changes);
            }
        }
        catch (DiskFullException refusal)
        {
            return CommitExclusively(changes, refusal);
        }
        catch (Exception exception) when (StoreErrors.IsDiskFailure(exception))
        {
            throw StoreErrors.CommitFailed(exception);
        }

        flush.FlushAndPublishIfIdle(state.Commit); // Outside the lock, so that the commits behind this one share the next flush.
        return state.Commit;
    }

    /// <summary>Writes the latest state to the data file while commits go on. Needs the checkpoint lock.</summary>
    private void Checkpoint(bool isClean)
    {
        Checkpoint checkpoint;
        LogPosition logStart;
        long logBytes, dirtyBytes;
        lock (_writerLock)
        {
            FlushLog();
            PrepareToWrite();
            _log.RotateIfOtherFileIsFree();
            logStart = _log.End;
            checkpoint = checkpoints.Begin(versions.Latest, versions.OldestInUse());
            (logBytes, dirtyBytes) = (_logBytes, _dirtyBytes);
            _logBytes = _dirtyBytes = 0;
        }

        try
        {
            checkpoints.WritePagesAndHeaders(checkpoint, logStart, isClean);
        }
        finally
        {
            lock (_writerLock)
            {
                checkpoints.End(checkpoint);
                if (!checkpoint.IsDurable)
                {
                    _logBytes += logBytes;
                    _dirtyBytes += dirtyBytes;
                }

                _hasOverdueCheckpointFailed = !checkpoint.IsDurable && IsOverThreshold(times: 2);
            }
        }
    }

    /// <summary>Makes a checkpoint due. Returns false if there is nothing to write.</summary>
    public bool RequestCheckpoint()
    {
        _isCheckpointRequested = Volatile.Read(ref _logBytes) > 0 && _health.Failure is null;
        return _isCheckpointRequested;
    }

    public void CheckpointIfDue()
    {
        lock (_checkpointLock)
        {
            if (IsCheckpointDue)
            {
                _isCheckpointRequested = false;
                _health.ThrowUnlessWritable();
                Checkpoint(isClean: false);
            }
        }
    }

    /// <summary>Refuses further commits, and writes a checkpoint that needs no log.</summary>
    public void Close()
    {
        lock (_checkpointLock)
        {
            lock (_writerLock)
            {
                _health.Close();
            }

            // On a full disk, opening may not have written anything.
            if (!checkpoints.Header.IsClean)
            {
                Checkpoint(isClean: true);
            }
        }
    }

    /// <summary>Makes the recovered commits durable, if a full disk has deferred that.</summary>
    public void FinishRecovery()
    {
        if (recovery.HasDeferredWrites)
        {
            lock (_writerLock)
            {
                _health.ThrowUnlessWritable();
                PrepareToWrite();
            }
        }
    }

    /// <summary>Commits the same rows in other pages. Call it only within <see cref="Exclusively"/>.</summary>
    public void Relocate(Func<Checkpoint, StoreState> build) => CommitAsCheckpoint(new ChangeSet([], 0), build);

    /// <summary>Checks the data file while commits go on but checkpoints wait, so that no page changes.</summary>
    public void Check(ProgressMeter meter)
    {
        lock (_checkpointLock)
        {
            StoreCheck check;
            lock (_writerLock)
            {
                check = new StoreCheck(files, versions.Latest, checkpoints.UnusedPages(), checkpoints.PageCount, meter);
            }

            check.Run();
        }
    }

    /// <summary>Runs work under both locks, so that nothing else is committed or checkpointed.</summary>
    public void Exclusively(Action work)
    {
        lock (_checkpointLock)
        {
            lock (_writerLock)
            {
                work();
            }
        }
    }

    private bool IsOverThreshold(int times) =>
        Volatile.Read(ref _logBytes) >= times * options.CheckpointLogBytes
        || Volatile.Read(ref _dirtyBytes) >= times * options.CheckpointDirtyBytes
        || files.DiskSpace.RequiresCheckpoint(Volatile.Read(ref _dirtyBytes));

    /// <summary>Precedes every write. Needs the writer lock.</summary>
    private void PrepareToWrite()
    {
        files.Headers.RequireOwnership();
        recovery.FinishDeferredWrites();
        files.Headers.RepairStaleSlot();
    }

    /// <summary>The record goes first, so that the disk works while the trees are edited. Any failure erases it.</summary>
    private StoreState LogAndApply(LogRecord record, ChangeSet changes)
    {
        long commit = versions.Latest.Commit + 1;
        Draft draft;
        StoreState state;
        try
        {
            _log.Write(record, commit, versions.Durable.Commit);
            draft = ApplyToLatest(changes);
            state = draft.ToState();
            _log.Advance(record);
        }
        catch (Exception failure)
        {
            try
            {
                FlushLog(); // Erasing flushes too, and Linux reports a failed write to only one of two overlapping flushes.
                _log.Erase(record, wasRefused: failure is DiskFullException);
            }
            catch (Exception eraseFailure) when (StoreErrors.IsDiskFailure(eraseFailure))
            {
                _health.Fail(eraseFailure);
                throw OutcomeUnknown(commit);
            }

            throw;
        }

        long supersededBytes = checkpoints.Retired.Add(commit, draft.Ledger);
        _logBytes += record.Bytes.Length;
        _dirtyBytes += draft.Ledger.NewBytes - supersededBytes;
        return state;
    }

    private Draft ApplyToLatest(ChangeSet changes)
    {
        var draft = new Draft(versions.Latest, versions.Latest.Commit + 1, source);
        draft.Apply(changes);
        return draft;
    }

    /// <summary>The next commit builds on this state. Readers see it only once it is published.</summary>
    private void MakeLatest(StoreState state, ChangeSet changes)
    {
        var before = versions.Latest;
        versions.Latest = state;
        feed.Add(changes, before, state);
    }

    /// <summary>Commits, under both locks, changes that are too large for the log or that a full disk has refused.</summary>
    private long CommitExclusively(ChangeSet changes, DiskFullException? refusal = null)
    {
        long commit = 0;
        Exclusively(() =>
        {
            _health.ThrowUnlessWritable();
            commit = versions.Latest.Commit + 1;
            try
            {
                if (changes.Deletes)
                {
                    _fullDisk.CommitDelete(() => CommitAsCheckpoint(changes), () => CommitToReserve(changes));
                }
                else if (refusal is null || _fullDisk.HasPagesFor(changes))
                {
                    CommitAsCheckpoint(changes);
                }
                else
                {
                    throw StoreErrors.CommitFailed(refusal);
                }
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
        flush.FlushAndPublishIfIdle(commit);
        return commit;
    }

    /// <summary>The last resort of a delete on a full disk: a log record in the space that the reserve gave up.</summary>
    private void CommitToReserve(ChangeSet changes)
    {
        var record = LogRecord.Encode(changes);
        _health.ThrowUnlessWritable();
        PrepareToWrite();
        _log.MakeRoomFor(record, mayUseReserve: true);
        var state = LogAndApply(record, changes);
        MakeLatest(state, changes);
    }

    private void CommitAsCheckpoint(ChangeSet changes) => CommitAsCheckpoint(changes, checkpoint =>
    {
        var draft = ApplyToLatest(changes);
        checkpoint.Replaced.AddRange(draft.Ledger.RetiredExtents);
        return draft.ToState();
    });

    /// <summary>Builds the next state and writes it straight to the data file, without a log record. Needs both locks.</summary>
    private void CommitAsCheckpoint(ChangeSet changes, Func<Checkpoint, StoreState> build)
    {
        _health.ThrowUnlessWritable();
        FlushLog();
        PrepareToWrite();
        var checkpoint = checkpoints.Begin(versions.Latest.With(versions.Latest.Commit + 1, []), versions.OldestInUse());
        try
        {
            checkpoint.State = build(checkpoint);
            checkpoints.WritePagesAndHeaders(checkpoint, _log.End with { Offset = 0 }, isClean: false);
        }
        finally
        {
            checkpoints.End(checkpoint);
        }

        _log.Rewind();
        _logBytes = _dirtyBytes = 0;
        _hasOverdueCheckpointFailed = false;
        MakeLatest(checkpoint.State, changes);
        versions.Publish(checkpoint.State);
    }

    private void FlushLog() => Call.Result(flush.WaitAsync(versions.Latest.Commit, Call.Blocking));

    private CommitOutcomeUnknownException OutcomeUnknown(long commit) =>
        new(new CommitId(_log.End.Salt, commit).ToGuid(), _health.Failure!);
}
