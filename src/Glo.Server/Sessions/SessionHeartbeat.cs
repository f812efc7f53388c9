using Glo.Protocol;

namespace Glo.Server;

/// <summary>The server's half of a session's heartbeat.</summary>
internal sealed class SessionHeartbeat : IAsyncDisposable
{
    private readonly Func<Rpc.Response, ValueTask> _send;
    private readonly Task _running;
    private Task _sending = Task.CompletedTask;

    /// <param name="hello">Says how much silence the client tolerates.</param>
    /// <param name="timeout">How much silence the server tolerates.</param>
    /// <param name="send">Sends to the client.</param>
    /// <param name="end">Ends the session.</param>
    public SessionHeartbeat(Rpc.Hello hello, TimeSpan timeout, Func<Rpc.Response, ValueTask> send, Action end)
    {
        var (own, clients) = (Heartbeat.IntervalFor(timeout), Heartbeat.IntervalFor(TimeSpan.FromMilliseconds(hello.TimeoutMs)));
        Interval = own < clients ? own : clients;
        _send = send;
        Monitor = new Heartbeat(Interval, timeout);
        _running = Monitor.RunAsync(Beat, () =>
        {
            Failure = new ConnectionException(
                "The GloServer has ended the session, and freed all that it held, as it heard nothing from this program for "
                + $"{timeout.TotalSeconds:0.#} seconds. Open a new session, or raise the server's TimeOutSec.");
            end();
        });
    }

    public TimeSpan Interval { get; }

    public Heartbeat Monitor { get; }

    /// <summary>What to tell the client, if its silence has ended the session.</summary>
    public ConnectionException? Failure { get; private set; }

    /// <summary>Nothing is sent after this, as the response then belongs to another request.</summary>
    public async ValueTask DisposeAsync()
    {
        Monitor.Dispose();
        await _running;
        await _sending.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>A client that takes no answers must not stop the count of its silence, so this does not wait.</summary>
    private void Beat()
    {
        if (_sending.IsCompletedSuccessfully)
        {
            _sending = _send(new Rpc.Response { Heartbeat = Wire.Nothing }).AsTask();
        }
    }
}
