using System.Net;
using System.Net.Sockets;

namespace Glo.Tests;

/// <summary>A network between a test's client and its server on loopback, which the test can silence or cut.</summary>
internal sealed class Proxy : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly List<Socket> _sockets = [];
    private long _swallowed, _carried;

    public Proxy(int serverPort)
    {
        _listener.Start();
        _ = AcceptAsync(serverPort);
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public bool SwallowsRequests { get; set; }

    public bool SwallowsAnswers { get; set; }

    public bool IsRefusing { get; set; }

    public long SwallowedBytes => Interlocked.Read(ref _swallowed);

    public long CarriedBytes => Interlocked.Read(ref _carried);

    public void Silence() => SwallowsRequests = SwallowsAnswers = true;

    /// <summary>Drops every connection. New ones work, unless it is refusing.</summary>
    public void Cut()
    {
        lock (_sockets)
        {
            _sockets.ForEach(socket => socket.Dispose());
            _sockets.Clear();
        }

        SwallowsRequests = SwallowsAnswers = false;
    }

    public void Dispose()
    {
        _listener.Dispose();
        Cut();
    }

    private async Task AcceptAsync(int serverPort)
    {
        while (true)
        {
            var (client, server) = (await _listener.AcceptSocketAsync(), new Socket(SocketType.Stream, ProtocolType.Tcp));
            client.NoDelay = server.NoDelay = true;
            await server.ConnectAsync(IPAddress.Loopback, serverPort);
            lock (_sockets)
            {
                _sockets.AddRange([client, server]);
            }

            _ = PumpAsync(client, server, () => SwallowsRequests);
            _ = PumpAsync(server, client, () => SwallowsAnswers);
        }
    }

    private async Task PumpAsync(Socket from, Socket to, Func<bool> swallows)
    {
        byte[] buffer = new byte[64 * 1024];
        try
        {
            while (!IsRefusing && await from.ReceiveAsync(buffer) is > 0 and var length)
            {
                _ = swallows()
                    ? Interlocked.Add(ref _swallowed, length)
                    : Interlocked.Add(ref _carried, await to.SendAsync(buffer.AsMemory(0, length)));
            }
        }
        catch (Exception exception) when (exception is SocketException or ObjectDisposedException)
        {
            // One side has gone.
        }

        if (!swallows())
        {
            to.Dispose();
        }
    }
}
