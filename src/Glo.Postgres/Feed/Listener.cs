using Glo.Common;

namespace Glo.Postgres;

/// <summary>
/// Passes on the database's notifications, and null each time that it has connected, as it may have missed some.
/// </summary>
internal sealed class Listener : IDisposable
{
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(250);

    private readonly CancellationTokenSource _end = new();
    private readonly Task _listening;

    public Listener(Pool pool, string channel, Action<string?> hear) =>
        _listening = Task.Run(() => ListenAsync(pool, channel, hear));

    public void Dispose()
    {
        _end.Cancel();
        _listening.Wait();
        _end.Dispose();
    }

    private async Task ListenAsync(Pool pool, string channel, Action<string?> hear)
    {
        var call = Call.Async(_end.Token);
        while (!_end.IsCancellationRequested)
        {
            try
            {
                using var connection = await pool.KeepAsync(call).ConfigureAwait(false);
                connection.IsSpent = true;
                connection.Inner.Notification += (_, notice) => hear(notice.Payload);
                await connection.RunAsync(call.Uncancellable, new Statement($"listen {Installation.Quoted(channel)}"))
                    .ConfigureAwait(false);
                for (hear(null); ;)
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
