using Glo.Threading;
using Npgsql;

namespace Glo.Postgres;

/// <summary>The connections to one machine. Opening one fails unless that is a primary. A probe waits for no pool.</summary>
internal sealed record Host(NpgsqlDataSource General, NpgsqlDataSource ForReaders, NpgsqlDataSource ForProbes);

/// <summary>
/// Finds the primary among a location's hosts, and stays with it until it fails. Npgsql would ask them in their order for each
/// connection, and so wait out its timeout every time for a machine that has vanished.
/// </summary>
internal sealed class Hosts(Host[] all) : IDisposable
{
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(250);

    private readonly Lock _gate = new();
    private volatile Task<Host>? _search;

    public static string ReasonOf(Exception failure) => failure.GetBaseException() switch
    {
        EndOfStreamException => "It has closed the connection, or was silent for too long",
        var cause => cause.Message.TrimEnd('.'),
    };

    public ValueTask<Host> PrimaryAsync(Call call) =>
        all is [var only] ? new(only) : call.Wait(_search is { IsFaulted: false } known ? known : StartSearch());

    /// <summary>Gives up all connections, and has the next call look for the primary again.</summary>
    public void Doubt()
    {
        foreach (var host in all)
        {
            host.General.Clear();
            host.ForReaders.Clear();
        }

        lock (_gate)
        {
            _search = _search is { IsCompleted: false } ? _search : null;
        }
    }

    public void Dispose()
    {
        foreach (var host in all)
        {
            host.General.Dispose();
            host.ForReaders.Dispose();
            host.ForProbes.Dispose();
        }
    }

    private Task<Host> StartSearch()
    {
        lock (_gate)
        {
            return _search = _search is { IsFaulted: false } ? _search : Search();
        }
    }

    /// <summary>Asks all at once. While one is silent it asks the others again, as a standby may be promoted.</summary>
    private Task<Host> Search()
    {
        var found = new TaskCompletionSource<Host>(TaskCreationOptions.RunContinuationsAsynchronously);
        Dictionary<Host, Exception> failures = [];
        Array.ForEach(all, host => Task.Run(() => AskAsync(host)));
        return found.Task;

        async Task AskAsync(Host host)
        {
            for (; !found.Task.IsCompleted; await Task.Delay(RetryPause).ConfigureAwait(false))
            {
                try
                {
                    (await host.ForProbes.OpenConnectionAsync().ConfigureAwait(false)).Dispose();
                    found.TrySetResult(host);
                }
                catch (Exception exception)
                {
                    lock (failures)
                    {
                        failures[host] = exception;
                        if (failures.Count == all.Length)
                        {
                            found.TrySetException(Summary([.. all.Select(each => failures[each])]));
                        }
                    }
                }
            }
        }
    }

    /// <summary>A wrong password or setting says more than a host that is away.</summary>
    private static Exception Summary(List<Exception> failures) =>
        failures.Find(failure => failure is PostgresException { IsTransient: false } or not NpgsqlException)
        ?? new NpgsqlException(string.Join("; ", failures.Select(ReasonOf)));
}
