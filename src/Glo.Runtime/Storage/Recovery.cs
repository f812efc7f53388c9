using System.Security.Cryptography;
using Glo.Common;

namespace Glo.Storage;

/// <summary>
/// Brings opened files to the state of their last durable commit, and starts a new run of the log. On a full disk that state
/// stays in memory, the log of the last run goes on, and what cannot be written yet waits for the first commit.
/// </summary>
internal sealed class Recovery
{
    private readonly StoreFiles _files;
    private readonly LogPosition _newLog = new(0, 0, BitConverter.ToUInt64(RandomNumberGenerator.GetBytes(sizeof(ulong))));

    /// <summary>The writes that must come before any other.</summary>
    private volatile Action? _pending;

    public Recovery(StoreFiles files, StoreState stored, Checkpoints checkpoints, INodeSource source)
    {
        (_files, State, Log) = (files, stored, new LogWriter(files, _newLog, otherEnd: 0));
        if (files.Headers.Current.IsClean)
        {
            _pending = StartLog;
        }
        else
        {
            Replay(checkpoints, source);
        }

        TryWrite(Finish);
    }

    public StoreState State { get; private set; }

    public LogWriter Log { get; private set; }

    /// <summary>If the log of the last run goes on: the last commit of that run.</summary>
    public CommitId? Resumed { get; private set; }

    /// <summary>What was replayed but is in no checkpoint yet.</summary>
    public (long LogBytes, long DirtyBytes) Backlog { get; private set; }

    public bool IsPending => _pending is not null;

    /// <summary>Does the writes that a full disk has put off, if there are any.</summary>
    public void Finish()
    {
        _pending?.Invoke();
        _pending = null;
    }

    private void StartLog()
    {
        _files.OpenLogs();
        _files.Headers.Settle();
        _files.Headers.Switch(_files.Headers.Current with { IsClean = false, Log = _newLog });
    }

    private void Replay(Checkpoints checkpoints, INodeSource source)
    {
        var header = _files.Headers.Current;
        _files.OpenLogs();
        var log = LogReader.Read(Array.ConvertAll(_files.Logs, LogReader.ReadAll), header.Log, header.Commit, _files.Cipher);
        if (log.IsDamaged)
        {
            throw new CorruptDataException(
                $"commit {header.Commit + log.Records.Count + 1} is unreadable in the log, although it had been written whole");
        }

        var draft = new Draft(State, header.Commit + log.Records.Count, source);
        log.Records.ForEach(record => record.ApplyTo(draft));
        var last = new CommitId(header.Log.Salt, draft.Commit);
        last.NoteAsLastOfItsRun(draft);
        State = draft.ToState();
        if (TryWrite(() => WriteCheckpoint(checkpoints, draft.Ledger)))
        {
            return;
        }

        // The checkpoint on the disk still uses these pages, even if there was no commit to replay.
        checkpoints.Retired.Add(Math.Max(draft.Commit, header.Commit + 1), draft.Ledger.RetiredExtents);
        Resumed = last.LastOfItsRunIn(State);
        Backlog = (log.Records.Sum(record => (long)record.Bytes.Length), draft.Ledger.NewBytes);
        Resume(log);
    }

    private void WriteCheckpoint(Checkpoints checkpoints, NodeLedger replayed)
    {
        _files.Headers.Settle();
        var checkpoint = checkpoints.Begin(State, oldestInUse: _files.Headers.Current.Commit);
        checkpoint.Replaced.AddRange(replayed.RetiredExtents);
        try
        {
            checkpoints.Write(checkpoint, _newLog, isClean: false);
        }
        finally
        {
            checkpoints.End(checkpoint);
        }
    }

    private void Resume(LogContents log)
    {
        Log = new LogWriter(_files, log.End, log.OtherEnd);
        _pending = () =>
        {
            _files.Headers.Settle();
            _files.Headers.Level();
            Log.Resume(log.DurableEnd);
        };

        // Readers must not see what a power cut would take back, even if nothing can be written.
        TryWrite(() => Array.ForEach([_files.Data, .. _files.Logs], _files.Health.Flush));
    }

    /// <summary>False if there was no room. If it is a flush that says so, the database can only be read.</summary>
    private bool TryWrite(Action write)
    {
        if (_files.Health.Failure is not null)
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
            _files.Health.Fail(exception);
            return false;
        }
    }
}
