using System.Diagnostics;
using Glo.Common;
using Microsoft.Extensions.Logging;

namespace Glo.Postgres;

/// <summary>
/// Renews the lease, frees what dead processes held, and does whatever nobody waits for. It has a thread and a connection of its
/// own, so that a busy process does not pass for a dead one.
/// </summary>
internal sealed class Heartbeat : RepeatingThread
{
    private static readonly TimeSpan PruneEvery = TimeSpan.FromMinutes(1), OutcomeRetention = TimeSpan.FromDays(30);

    private readonly Pool _pool;
    private readonly Lease _lease;
    private readonly PostgresCoordinator _coordinator;
    private readonly PostgresFeed _feed;
    private readonly CommitWriter _writer;
    private readonly Upgrades _upgrades;
    private readonly ILogger _logger;
    private readonly TimeSpan _interval;
    private readonly long _start = Stopwatch.GetTimestamp();
    private Connection? _connection;
    private long _lastBeat = Stopwatch.GetTimestamp(), _lastPruning;
    private Task _pruning = Task.CompletedTask;
    private volatile bool _isBeatWanted;
    private bool _hasFailed;

    public Heartbeat(
        Pool pool, Lease lease, PostgresCoordinator coordinator, PostgresFeed feed, CommitWriter writer, Upgrades upgrades,
        IDatabaseOptions options)
        : base("Glo heartbeat")
    {
        (_pool, _lease, _coordinator, _feed, _writer, _upgrades) = (pool, lease, coordinator, feed, writer, upgrades);
        (_logger, _interval) =
            (options.CreateLogger(), TimeSpan.FromSeconds(Math.Min(options.ConnectionTimeout.TotalSeconds / 5, 2)));
        coordinator.Sessions.Changed = SignalInput;
    }

    public void Hurry(bool beats)
    {
        _isBeatWanted |= beats;
        SignalInput();
    }

    /// <summary>Frees all that this process holds. The thread must have ended.</summary>
    public void SignOff() => Logged(() =>
    {
        using var deadline = _pool.Watchdog.Start();
        _connection?.Dispose();
        _pruning.Wait();
        if (!_lease.MayWrite)
        {
            return;
        }

        using (var connection = _pool.Open())
        {
            _coordinator.Sessions.Flush(connection);
            _pool.Run(
                connection, Statement.Begin(), _writer.DropForgotten(), _lease.End(), new Statement("select glo_reap()"),
                Statement.Commit(), new Statement("select glo_wake()"));
        }

        Call.Finish(PruneIfDueAsync(Call.Blocking));
    });

    protected override void Work()
    {
        WaitForInput(TimeSpan.FromTicks(Math.Max((_interval - Stopwatch.GetElapsedTime(_lastBeat)).Ticks, 0)));
        if (!CancellationToken.IsCancellationRequested)
        {
            // A turn that takes so long has let the lease expire. Other threads' calls have no deadline, and rely on this one.
            using var deadline = _pool.Watchdog.Start();
            Logged(TakeTurn);
        }
    }

    private void TakeTurn()
    {
        bool beats = Interlocked.Exchange(ref _isBeatWanted, false) || Stopwatch.GetElapsedTime(_lastBeat) >= _interval * 0.9;
        _lastBeat = beats ? Stopwatch.GetTimestamp() : _lastBeat;
        try
        {
            _connection ??= _pool.Keep();
            if (beats)
            {
                Beat(_connection);
            }

            _coordinator.Sessions.Flush(_connection);
            _coordinator.Events.Deliver(_connection);
        }
        catch
        {
            _connection?.Dispose();
            _connection = null;
            throw;
        }
    }

    private void Beat(Connection connection)
    {
        _lease.Renew(connection);
        _feed.Signal();
        if (_lease.MayWrite && _pruning.IsCompleted && Stopwatch.GetElapsedTime(_start) >= _interval / 2)
        {
            // These can wait for rows that others hold, which must not delay the next renewal. They take another connection,
            // which a process that ends soon is spared.
            _pruning = TidyAsync(Call.Async(CancellationToken.None));
        }

        _hasFailed = false;
    }

    private async Task TidyAsync(Call call)
    {
        try
        {
            await _pool.RunAsync(
                call, Statement.Begin(), new Statement("select glo_reap()"), _writer.DropForgotten(), Statement.Commit(),
                new Statement("select glo_wake()")).ConfigureAwait(false);
            await _coordinator.ReleaseLeftoversAsync(call).ConfigureAwait(false);
            await _upgrades.RetryIfDueAsync(call).ConfigureAwait(false);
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

    private void Logged(Action work)
    {
        try
        {
            work();
        }
        catch (GloException exception)
        {
            LogOnce(exception);
        }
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
