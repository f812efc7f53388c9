namespace Glo.Postgres;

/// <summary>
/// Finds the primary among a location's hosts, and stays with it until it fails. Npgsql would try the hosts in order for each
/// connection, and so wait out its timeout every time for a machine that has vanished.
/// </summary>
internal sealed class Hosts(Host[] all) : IDisposable
{
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(250);

    private readonly Lock _gate = new();
    private Task<Host>? _search;

    /// <summary>Opens a connection to the primary. This blocks.</summary>
    public Connection Open()
    {
        var primary = all is [var only] ? only : StartSearch().GetAwaiter().GetResult();
        return Call.Result(primary.OpenAsync(Call.Blocking));
    }

    /// <summary>Makes the next connection look for the primary again.</summary>
    public void Invalidate()
    {
        Array.ForEach(all, host => host.Invalidate());
        lock (_gate)
        {
            if (_search is { IsCompleted: true })
            {
                _search = null;
            }
        }
    }

    public void Dispose() => Array.ForEach(all, host => host.Dispose());

    private Task<Host> StartSearch()
    {
        lock (_gate)
        {
            _search = _search is { IsFaulted: false } ? _search : Search();
            return _search;
        }
    }

    /// <summary>Tries all hosts at once. While one is silent the others are retried, as a standby may be promoted.</summary>
    private Task<Host> Search()
    {
        var found = new TaskCompletionSource<Host>(TaskCreationOptions.RunContinuationsAsynchronously);
        Dictionary<Host, Exception> failures = [];
        Array.ForEach(all, host => Task.Run(() => AskAsync(host)));
        return found.Task;

        async Task AskAsync(Host host)
        {
            while (!found.Task.IsCompleted)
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

                await Task.Delay(RetryPause).ConfigureAwait(false);
            }
        }
    }

    /// <summary>A wrong password or setting, or a server that is full, tells the user more than an unreachable host.</summary>
    private static Exception Summary(List<Exception> failures) =>
        failures.Find(failure => failure is PostgresException { IsTransient: false } or not NpgsqlException)
        ?? failures.Find(Failures.IsFull)
        ?? new NpgsqlException(string.Join("; ", failures.Select(Failures.ReasonOf)));
}
