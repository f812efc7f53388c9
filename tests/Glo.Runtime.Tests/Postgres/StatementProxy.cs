using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;

namespace Glo.Tests.Postgres;

internal enum StatementFault
{
    /// <summary>PostgreSQL answers with an error, and skips the rest of the batch.</summary>
    Error,

    /// <summary>The statements before it arrive, and then the connection ends.</summary>
    Disconnection,

    /// <summary>The batch arrives, but a pooler gives it up and answers with an error of its own.</summary>
    PoolerError,
}

/// <summary>Stands before PostgreSQL on loopback, counts round trips, and makes one statement or end of a batch fail.</summary>
internal sealed class StatementProxy : IDisposable
{
    private static readonly byte[] FailingExecute = Message('E', "no such portal\0\0\0\0\0"u8);
    private static readonly byte[] PoolerError = [.. Message('E', "SERROR\0VERROR\0C08P01\0Mquery_timeout\0\0"u8)];

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private StatementFault _fault;
    private int _countdown = -1, _roundTrips;

    public StatementProxy(int serverPort)
    {
        _listener.Start();
        _ = AcceptAsync(serverPort);
    }

    /// <summary>What to add to a connection string.</summary>
    public string Settings =>
        $"Host=127.0.0.1:{((IPEndPoint)_listener.LocalEndpoint).Port};SSL Mode=Disable;GSS Encryption Mode=Disable";

    public int RoundTrips => Volatile.Read(ref _roundTrips);

    public void FailAfter(int statements, StatementFault fault)
    {
        _fault = fault;
        Volatile.Write(ref _countdown, statements + 1);
    }

    /// <summary>Returns whether the fault has happened.</summary>
    public bool Disarm() => Interlocked.Exchange(ref _countdown, -1) <= 0;

    public void Dispose() => _listener.Dispose();

    private static byte[] Message(char type, ReadOnlySpan<byte> body)
    {
        byte[] message = [(byte)type, 0, 0, 0, 0, .. body];
        BinaryPrimitives.WriteInt32BigEndian(message.AsSpan(1), body.Length + sizeof(int));
        return message;
    }

    /// <summary>Every message but the first has a byte for its type before its length.</summary>
    private static async Task<byte[]> ReadAsync(Stream from, int typeBytes)
    {
        byte[] message = new byte[typeBytes + sizeof(int)];
        await from.ReadExactlyAsync(message);
        Array.Resize(ref message, typeBytes + BinaryPrimitives.ReadInt32BigEndian(message.AsSpan(typeBytes)));
        await from.ReadExactlyAsync(message.AsMemory(typeBytes + sizeof(int)));
        return message;
    }

    private async Task AcceptAsync(int serverPort)
    {
        while (true)
        {
            _ = ServeAsync(await _listener.AcceptTcpClientAsync(), serverPort);
        }
    }

    private async Task ServeAsync(TcpClient accepted, int serverPort)
    {
        using TcpClient client = accepted, server = new() { NoDelay = true };
        client.NoDelay = true;
        await server.ConnectAsync(IPAddress.Loopback, serverPort);
        using var mute = new CancellationTokenSource();
        var (requests, toServer) = (client.GetStream(), server.GetStream());
        var answering = toServer.CopyToAsync(requests, mute.Token);
        await toServer.WriteAsync(await ReadAsync(requests, typeBytes: 0));
        for (bool isGivenUp = false; ;)
        {
            byte[] message = await ReadAsync(requests, typeBytes: 1);
            bool endsBatch = message[0] == 'S';
            Interlocked.Add(ref _roundTrips, endsBatch ? 1 : 0);
            if ((endsBatch || message[0] == 'E') && Interlocked.Decrement(ref _countdown) == 0)
            {
                if (_fault == StatementFault.Disconnection)
                {
                    return;
                }

                isGivenUp = _fault == StatementFault.PoolerError;
                message = isGivenUp ? message : [.. FailingExecute, .. message];
            }

            if (isGivenUp && endsBatch)
            {
                await mute.CancelAsync();
                await answering.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                await requests.WriteAsync((byte[])[.. PoolerError, .. Message('Z', "I"u8)]);
                await toServer.WriteAsync(message);
                return;
            }

            await toServer.WriteAsync(message);
        }
    }
}
