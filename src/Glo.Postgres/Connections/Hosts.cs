using Glo.Common;
using Npgsql;

namespace Glo.Postgres;

/// <summary>
/// Finds the primary among a location's hosts, and stays with it until it fails. Npgsql would ask them in their order for each
/// connection, and so wait out its timeout every time for a machine that has vanished.
/// </summary>
internal sealed class Hosts(Host[] all) : IDisposable
{
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(250);

    private readonly Lock _gate = new();
    private Task<Host>? _search;

    /// <summary>Blocks until it has a new connection to the primary.</summary>
    public Connection Open()
    {
        var primary = all is [var only] ? only : Call.Result(Call.Blocking.Wait(StartSearch()));
        return Call.Result(primary.OpenAsync(Call.Blocking));
    }

    /// <summary>Has the next connection look for the primary again.</summary>
    public void Doubt()
    {
        Array.ForEach(all, host => host.Doubt());
        lock (_gate)
        {
            _search = _search is { IsCompleted: false } ? _search : null;
        }
    }

    public void Dispose() => Array.ForEach(all, host => host.Dispose());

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
                    (await host.OpenAsync(Call.Async(CancellationToken.None)).ConfigureAwait(false)).Close();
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

    /// <summary>A wrong password or setting, or a server that is full, says more than a host that is away.</summary>
    private static Exception Summary(List<Exception> failures) =>
        failures.Find(failure => failure is PostgresException { IsTransient: false } or not NpgsqlException)
        ?? failures.Find(Failures.IsFull)
        ?? new NpgsqlException(string.Join("; ", failures.Select(Failures.ReasonOf)));
}
