using System.Collections.Concurrent;
using System.Net.Sockets;
using System.Runtime.CompilerServices;

namespace Glo.Postgres;

/// <summary>
/// Ends all connections when PostgreSQL has fallen silent. Linux would retransmit for a quarter of an hour, and a timeout in
/// Npgsql first spends half a minute on a cancel request. Npgsql cannot abort a connection, so this shuts down its socket.
/// </summary>
internal sealed class Watchdog(TimeSpan maxWait)
{
    private const string Connector = "Npgsql.Internal.NpgsqlConnector, Npgsql";

    private readonly ConcurrentDictionary<Connection, Socket?> _sockets = [];

    public void Add(Connection connection) => _sockets[connection] = connection.Socket;

    public void Remove(Connection connection) => _sockets.TryRemove(connection, out _);

    /// <summary>
    /// Ends the connections unless the result is disposed in time. One that is opened meanwhile may lead to a new primary, so it
    /// is spared until the next timeout.
    /// </summary>
    public IDisposable Start()
    {
        Socket?[] suspects = [.. _sockets.Values];
        return new Timer(OnTimeout, null, maxWait, maxWait);

        void OnTimeout(object? state) => Array.ForEach(Interlocked.Exchange(ref suspects, [.. _sockets.Values]), Sever);
    }

    /// <summary>Null if this version of Npgsql keeps its socket elsewhere. Calls then wait until TCP gives up.</summary>
    public static Socket? SocketOf(NpgsqlConnection connection)
    {
        try
        {
            return ConnectorOf(connection) is { } connector ? SocketIn(connector) : null;
        }
        catch (Exception exception) when (exception is MissingMemberException or TypeLoadException)
        {
            return null;
        }
    }

    private static void Sever(Socket? socket)
    {
        try
        {
            socket?.Shutdown(SocketShutdown.Both);
        }
        catch (Exception exception) when (exception is SocketException or ObjectDisposedException)
        {
            // The connection has ended already.
        }
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_Connector")]
    [return: UnsafeAccessorType(Connector)]
    private static extern object? ConnectorOf(NpgsqlConnection connection);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_socket")]
    private static extern ref Socket? SocketIn([UnsafeAccessorType(Connector)] object connector);
}
