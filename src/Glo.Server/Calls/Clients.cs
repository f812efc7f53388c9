using System.Collections.Concurrent;
using Glo.Protocol;

namespace Glo.Server;

/// <summary>Limits how many things of one kind all clients together may have open.</summary>
internal sealed class Quota(int max, string things, string option)
{
    private int _taken;

    /// <exception cref="LimitExceededException">None is left.</exception>
    public IDisposable Take()
    {
        if (Interlocked.Increment(ref _taken) <= max)
        {
            return new Cleanup(() => Interlocked.Decrement(ref _taken));
        }

        Interlocked.Decrement(ref _taken);
        throw new LimitExceededException(
            $"The server already has its {max} {things}. End some, try later, or raise its {option}.");
    }
}

/// <summary>What clients have open on the server.</summary>
internal sealed class Clients(GloServerOptions options) : IDisposable
{
    private readonly ConcurrentDictionary<Guid, ServerSession> _sessions = [];
    private readonly Quota _sessionQuota = new(options.MaxSessions, "sessions and snapshots", "MaxSessions");
    private readonly CancellationTokenSource _stopping = new();

    public static Telemetry Telemetry { get; } = new(ServerLog.Category, "glo.server", System.Diagnostics.ActivityKind.Server);

    public Quota Transactions { get; } = new(options.MaxTransactions, "open transactions", "MaxTransactions");

    public Quota Watches { get; } = new(options.MaxWatches, "watches", "MaxWatches");

    public int SessionCount => _sessions.Count;

    public CancellationToken Stopping => _stopping.Token;

    public static ConnectionException ShuttingDown() =>
        new("The GloServer is shutting down. Open a new session once it is back.");

    public IDisposable Admit(Guid id, ServerSession session)
    {
        var slot = _sessionQuota.Take();
        if (!_sessions.TryAdd(id, session))
        {
            slot.Dispose();
            throw Wire.Invalid("another session has its id");
        }

        Telemetry.Sessions.Add(1);
        return new Cleanup(() =>
        {
            _sessions.TryRemove(id, out _);
            Telemetry.Sessions.Add(-1);
            slot.Dispose();
        });
    }

    /// <summary>Makes sure that a commit has either ended or will never start.</summary>
    public Task SettleAsync(Guid commitId, ServedDatabase database) =>
        _sessions.GetValueOrDefault(Wire.CommitIdOf(commitId, 0)) is { } session && session.Database == database
            ? session.EndAsync()
            : Task.CompletedTask;

    /// <summary>A commit that is running is finished and answered. Everything else is given up.</summary>
    public async Task EndAllAsync()
    {
        await _stopping.CancelAsync();
        await Task.WhenAll(_sessions.Values.Select(session => session.EndAsync()));
    }

    public void Dispose() => _stopping.Dispose();
}
