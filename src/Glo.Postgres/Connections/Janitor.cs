using System.Collections.Concurrent;
using System.Diagnostics;

namespace Glo.Postgres;

/// <summary>Closes connections, and rolls back what idle ones have left open, so that no caller waits for either.</summary>
internal sealed class Janitor(ConnectionQueue queue, TimeSpan idleTime, Watchdog watchdog) : RepeatingThread("Glo connections")
{
    /// <summary>A connection that is used again within this time takes the rollback along, which saves a round trip.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(10);

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly ConcurrentQueue<Connection> _toClose = [];
    private volatile bool _hasRollbacks, _hasEnded;

    public void NoteOpenTransaction()
    {
        if (!_hasRollbacks)
        {
            _hasRollbacks = true;
            SignalInput();
        }
    }

    public void Close(Connection connection)
    {
        _toClose.Enqueue(connection);
        if (_hasEnded)
        {
            CloseAll();
        }
        else
        {
            SignalInput();
        }
    }

    protected override void Dispose(bool disposing)
    {
        using var deadline = watchdog.Start();
        base.Dispose(disposing);
        _hasEnded = true;
        CloseAll();
    }

    protected override void Work()
    {
        if (_hasRollbacks)
        {
            Thread.Sleep(Grace);
        }
        else
        {
            WaitForInput(Interval);
        }

        foreach (var connection in queue.TakeIdle(idle => IdleFor(idle) >= (idle.NeedsRollback ? Grace : idleTime)))
        {
            bool isRolledBack = connection.NeedsRollback && TryRollBack(connection);
            connection.MustClose = !isRolledBack;
            connection.Dispose();
        }

        CloseAll();

        // Cleared before the check, so that a transaction which is noted in between is not lost.
        _hasRollbacks = false;
        if (queue.HasIdle(idle => idle.NeedsRollback))
        {
            _hasRollbacks = true;
        }
    }

    private static TimeSpan IdleFor(Connection connection) => Stopwatch.GetElapsedTime(connection.IdleSince);

    private static bool TryRollBack(Connection connection)
    {
        try
        {
            Call.Finish(connection.RunAsync(Call.Blocking));
            return true;
        }
        catch (Exception exception) when (Failures.IsFailure(exception, connection))
        {
            return false;
        }
    }

    private void CloseAll()
    {
        while (_toClose.TryDequeue(out var connection))
        {
            connection.Close();
        }
    }
}
