using System.Collections.Concurrent;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using Npgsql;

namespace Glo.Postgres;

/// <summary>
/// Ends all connections when PostgreSQL has fallen silent. Linux would resend to it for a quarter of an hour, and a timeout in
/// Npgsql first spends half a minute asking it to cancel. Npgsql has no way to abort a connection, so this takes its socket.
/// </summary>
internal sealed class Watchdog(TimeSpan maxWait)
{
    private const string Connector = "Npgsql.Internal.NpgsqlConnector, Npgsql";

    private readonly ConcurrentDictionary<Connection, Socket> _sockets = [];

    public void Add(Connection connection)
    {
        if (connection.Socket is { } socket)
        {
            _sockets[connection] = socket;
        }
    }

    public void Remove(Connection connection) => _sockets.TryRemove(connection, out _);

    /// <summary>
    /// Acts unless the result is disposed in time. A connection made meanwhile may lead to a new primary, and gets its own time.
    /// </summary>
    public IDisposable Start()
    {
        Socket[] suspects = [.. _sockets.Values];
        return new Timer(
            _ => Array.ForEach(Interlocked.Exchange(ref suspects, [.. _sockets.Values]), Sever), null, maxWait, maxWait);
    }

    /// <summary>Null with a version of Npgsql that keeps it elsewhere. Calls then wait until TCP gives up.</summary>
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

    private static void Sever(Socket socket)
    {
        try
        {
            socket.Shutdown(SocketShutdown.Both);
        }
        catch (Exception exception) when (exception is SocketException or ObjectDisposedException)
        {
            // It has ended already.
        }
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_Connector")]
    [return: UnsafeAccessorType(Connector)]
    private static extern object? ConnectorOf(NpgsqlConnection connection);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_socket")]
    private static extern ref Socket? SocketIn([UnsafeAccessorType(Connector)] object connector);
}
