namespace Glo.Storage;

/// <summary>
/// Replays the log into a checkpoint, and starts a new log. On a full disk the replayed state stays in memory, the old log is
/// resumed, and the writes that do not fit are deferred until the first commit.
/// </summary>
internal sealed class Recovery(StoreFiles files, Checkpoints checkpoints, INodeSource source)
{
    private volatile Action? _deferredWrites;

    public LogWriter Log { get; private set; } = new(files, LogPosition.StartOfNewLog(), otherEnd: 0);

    /// <summary>If the old log is resumed: the last commit of the run that wrote it.</summary>
    public CommitId? ResumedAfter { get; private set; }

    /// <summary>The size of the replayed records that are in no checkpoint yet.</summary>
    public long LogBytes { get; private set; }

    /// <summary>The size of the nodes that those records changed.</summary>
    public long DirtyBytes { get; private set; }

    public bool HasDeferredWrites => _deferredWrites is not null;

    /// <summary>Takes the state of the last checkpoint, and returns that of the last durable commit.</summary>
    public StoreState Run(StoreState checkpointed)
    {
        var header = files.Headers.Current;
        if (header.IsClean)
        {
            WriteOrDefer(StartLog);
            return checkpointed;
        }

        var log = ReadLog(header);
        var draft = new Draft(checkpointed, header.Commit + log.Records.Count, source);
        log.Records.ForEach(record => record.ApplyTo(draft));
        var last = new CommitId(header.Log.Salt, draft.Commit);
        last.RecordAsLastOfRun(draft);
        var state = draft.ToState();
        if (!TryWrite(() => WriteCheckpoint(state, draft.Ledger)))
        {
            // The checkpoint on the disk still uses these pages, even if there was no commit to replay.
            checkpoints.Retired.Add(Math.Max(draft.Commit, header.Commit + 1), draft.Ledger.RetiredExtents);
            ResumedAfter = last.LastOfRunIn(state);
            DirtyBytes = draft.Ledger.NewBytes;
            ResumeLog(log);
        }

        return state;
    }

    /// <summary>Must precede any other write.</summary>
    public void FinishDeferredWrites()
    {
        _deferredWrites?.Invoke();
        _deferredWrites = null;
    }

    private void StartLog()
    {
        files.OpenLogs();
        files.Headers.EnsureDurable();
        files.Headers.Switch(files.Headers.Current with { IsClean = false, Log = Log.End });
    }

    private LogContents ReadLog(StoreHeader header)
    {
        files.OpenLogs();
        var log = LogReader.Read(Array.ConvertAll(files.Logs, LogReader.ReadAll), header.Log, header.Commit, files.Cipher);
        long next = header.Commit + log.Records.Count + 1;
        return log.IsDamaged
            ? throw new CorruptDataException($"commit {next} is unreadable in the log, although it had been written whole")
            : log;
    }

    private void WriteCheckpoint(StoreState state, NodeLedger replayed)
    {
        files.Headers.EnsureDurable();
        var checkpoint = checkpoints.Begin(state, oldestInUse: files.Headers.Current.Commit);
        checkpoint.Replaced.AddRange(replayed.RetiredExtents);
        try
        {
            checkpoints.WritePagesAndHeaders(checkpoint, Log.End, isClean: false);
        }
        finally
        {
            checkpoints.End(checkpoint);
        }
    }

    private void ResumeLog(LogContents log)
    {
        Log = new LogWriter(files, log.End, log.OtherEnd);
        LogBytes = log.Records.Sum(record => (long)record.Bytes.Length);

        // Readers must not see what a power cut would take back, even if nothing can be written.
        TryWrite(() => Array.ForEach([files.Data, .. files.Logs], files.Health.Flush));
        WriteOrDefer(() =>
        {
            files.Headers.EnsureDurable();
            files.Headers.RepairStaleSlot();
            Log.Resume(log.DurableEnd);
        });
    }

    private void WriteOrDefer(Action writes) => _deferredWrites = TryWrite(writes) ? null : writes;

    /// <summary>False if the disk is full. If a flush reported that, the store is read-only from now on.</summary>
    private bool TryWrite(Action write)
    {
        if (files.Health.Failure is not null)
        {
            return false;
        }

        try
        {
            write();
            return true;
        }
        catch (DiskFullException)
        {
            return false;
        }
        catch (IOException exception) when (DiskFullException.IsCause(exception))
        {
            files.Health.Fail(exception);
            return false;
        }
    }
}
