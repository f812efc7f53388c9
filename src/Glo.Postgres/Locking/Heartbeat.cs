using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace Glo.Postgres;

/// <summary>
/// Renews the lease, frees what dead processes held, and does the other background work. The heartbeat has a thread and a
/// connection of its own, so that a busy process is not taken for a dead one.
/// </summary>
internal sealed class Heartbeat(PostgresCoordinator coordinator, PostgresFeed feed, CommitWriter writer, IDatabaseOptions options)
    : RepeatingThread("Glo heartbeat")
{
    private static readonly TimeSpan PruneEvery = TimeSpan.FromMinutes(1), OutcomeRetention = TimeSpan.FromDays(30);

    private readonly Pool _pool = coordinator.Pool;
    private readonly Lease _lease = coordinator.Lease;
    private readonly ILogger _logger = options.CreateLogger();
    private readonly TimeSpan _interval = TimeSpan.FromSeconds(Math.Min(options.ConnectionTimeout.TotalSeconds / 5, 2));
    private readonly long _start = Stopwatch.GetTimestamp();
    private Connection? _connection;
    private long _lastBeat = Stopwatch.GetTimestamp(), _lastPruning;
    private Task _cleanup = Task.CompletedTask;
    private volatile bool _isBeatWanted;
    private bool _hasFailed;

    public void RunNow(bool renews)
    {
        _isBeatWanted |= renews;
        SignalInput();
    }

    /// <summary>Frees all that this process holds. The thread must have ended.</summary>
    public void EndLease()
    {
        using var deadline = _pool.Watchdog.Start();
        _connection?.Dispose();
        _cleanup.Wait();
        if (!_lease.MayWrite)
        {
            return;
        }

        try
        {
            using (var connection = _pool.Open())
            {
                coordinator.Sessions.Flush(connection);
                _pool.Run(
                    connection, Statement.Begin(), writer.DropForgotten(), _lease.End(), new Statement("select glo_reap()"),
                    Statement.Commit(), new Statement("select glo_wake()"));
            }

            Call.Finish(PruneIfDueAsync(Call.Blocking));
        }
        catch (GloException exception)
        {
            LogOnce(exception);
        }
    }

    protected override void Work()
    {
        WaitForInput(TimeSpan.FromTicks(Math.Max((_interval - Stopwatch.GetElapsedTime(_lastBeat)).Ticks, 0)));
        if (CancellationToken.IsCancellationRequested)
        {
            return;
        }

        // By this deadline the lease has expired. Other threads' statements have no timeout, and rely on this one.
        using var deadline = _pool.Watchdog.Start();
        bool beats = Interlocked.Exchange(ref _isBeatWanted, false) || Stopwatch.GetElapsedTime(_lastBeat) >= _interval * 0.9;
        _lastBeat = beats ? Stopwatch.GetTimestamp() : _lastBeat;
        try
        {
            _connection ??= _pool.Keep();
            if (beats)
            {
                Beat(_connection);
            }

            coordinator.Sessions.Flush(_connection);
            coordinator.Events.Deliver(_connection);
        }
        catch (GloException exception)
        {
            _connection?.Dispose();
            _connection = null;
            LogOnce(exception);
        }
    }

    private void Beat(Connection connection)
    {
        _lease.Renew(connection);
        feed.Signal();
        if (_lease.MayWrite && _cleanup.IsCompleted && Stopwatch.GetElapsedTime(_start) >= _interval / 2)
        {
            // The cleanup can wait for rows that others hold, which must not delay the next renewal. It needs a second
            // connection, so a short-lived process skips it.
            _cleanup = CleanUpAsync(Call.Async(CancellationToken.None));
        }

        _hasFailed = false;
    }

    private async Task CleanUpAsync(Call call)
    {
        try
        {
            await _pool.RunAsync(
                call, Statement.Begin(), new Statement("select glo_reap()"), writer.DropForgotten(), Statement.Commit(),
                new Statement("select glo_wake()")).ConfigureAwait(false);
            await coordinator.ReleaseLeftoversAsync(call).ConfigureAwait(false);
            await coordinator.Upgrades.RetryIfDueAsync(call).ConfigureAwait(false);
            await PruneIfDueAsync(call).ConfigureAwait(false);
        }
        catch (GloException exception)
        {
            LogOnce(exception);
        }
    }

    private ValueTask PruneIfDueAsync(Call call)
    {
        if (_lastPruning != 0 && Stopwatch.GetElapsedTime(_lastPruning) < PruneEvery)
        {
            return default;
        }

        _lastPruning = Stopwatch.GetTimestamp();
        return _pool.RunAsync(call, new Statement("select glo_prune($1, $2)", ChangeLog.Retention, OutcomeRetention));
    }

    private void LogOnce(GloException exception)
    {
        if (!_hasFailed)
        {
            _hasFailed = true;
            _logger.HeartbeatFailed(exception);
        }
    }
}
