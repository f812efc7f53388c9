namespace Glo.Postgres;

/// <summary>Passes on the database's notifications, and null after each connect, as some may have been missed.</summary>
internal sealed class Listener : IDisposable
{
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(250);

    private readonly CancellationTokenSource _end = new();
    private readonly Task _listening;

    public Listener(Pool pool, string channel, Action<string?> notify) =>
        _listening = Task.Run(() => ListenAsync(pool, channel, notify));

    public void Dispose()
    {
        _end.Cancel();
        _listening.Wait();
        _end.Dispose();
    }

    private async Task ListenAsync(Pool pool, string channel, Action<string?> notify)
    {
        var call = Call.Async(_end.Token);
        while (!_end.IsCancellationRequested)
        {
            try
            {
                using var connection = await pool.KeepAsync(call).ConfigureAwait(false);
                connection.MustClose = true;
                connection.Inner.Notification += (_, notice) => notify(notice.Payload);
                var listen = new Statement($"listen {Installation.Quoted(channel)}");
                await connection.RunAsync(call.Uncancellable, listen).ConfigureAwait(false);
                notify(null);
                while (true)
                {
                    await connection.Inner.WaitAsync(_end.Token).ConfigureAwait(false);
                }
            }
            catch (Exception)
            {
                await Task.Delay(RetryPause, _end.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }
}
