using System.Globalization;
using Glo.LowerSeam;

namespace Glo.Postgres;

/// <summary>What the failures of PostgreSQL and of Npgsql mean to Glo.</summary>
internal sealed class Failures(string hostNames, TimeSpan maxWait)
{
    public const string LeaseLost = "GL001";
    public const string SchemaMoved = "GL002";

    private string Seconds => maxWait.TotalSeconds.ToString("0.###", CultureInfo.InvariantCulture);

    /// <summary>Whether the exception comes from the server or the connection, not from a cancellation or from Glo.</summary>
    public static bool IsFailure(Exception exception, Connection connection) =>
        exception is NpgsqlException or TimeoutException or IOException or System.Net.Sockets.SocketException
            or ObjectDisposedException
        || (!connection.IsOpen && exception is not (OperationCanceledException or GloException));

    /// <summary>Whether PostgreSQL has failed the batch. After a pooler's error, of class 08, it may still be running.</summary>
    public static bool IsRefusal(Exception exception) =>
        exception is PostgresException { InvariantSeverity: "ERROR", SqlState: not ['0', '8', ..] };

    /// <summary>Whether PostgreSQL, PgBouncer or the program's data source has no connection to spare.</summary>
    public static bool IsFull(Exception exception) => exception switch
    {
        PostgresException { SqlState: PostgresErrorCodes.ProtocolViolation, MessageText: var text } =>
            text.Contains("max_client_conn", StringComparison.Ordinal)
            || text.Contains("query_wait_timeout", StringComparison.Ordinal),
        PostgresException refusal => refusal.SqlState == PostgresErrorCodes.TooManyConnections,
        _ => exception is NpgsqlException && exception.Message.Contains("pool has been exhausted", StringComparison.Ordinal),
    };

    /// <summary>Whether the server seems to have gone, rather than to have refused something.</summary>
    public static bool IsLoss(Exception exception) => exception switch
    {
        PostgresException { SqlState: ['0', '8', ..] } => true,
        PostgresException answer => answer.IsTransient && !IsRefusal(answer),
        _ => exception is not ObjectDisposedException,
    };

    public static string ReasonOf(Exception failure) => failure.GetBaseException() switch
    {
        EndOfStreamException => "It has closed the connection, or was silent for too long",
        var cause => cause.Message.TrimEnd('.'),
    };

    public GloException Translate(Exception exception) => exception switch
    {
        ObjectDisposedException => StoreErrors.Closed(),
        PostgresException { SqlState: LeaseLost } => Lease.Lost(exception),
        PostgresException { SqlState: SchemaMoved } => TableStores.SchemaMoved(),
        PostgresException { SqlState: ['2', '8', ..] or PostgresErrorCodes.InsufficientPrivilege } denied =>
            new AccessDeniedException($"{Said(denied)} Check the user, its password and its privileges.", denied),
        PostgresException { IsTransient: true } refusal when !IsLoss(refusal) =>
            new ConnectionException($"{Said(refusal)} Nothing was changed. Try again.", refusal),
        PostgresException refusal when !IsLoss(refusal) => new GloException($"{Said(refusal)} Nothing was changed.", refusal),
        _ => new ConnectionException(
            $"PostgreSQL at {hostNames} cannot be reached: {ReasonOf(exception)}. Check that it is running, and try again.",
            exception),
    };

    public ConnectionException Overloaded(int connections, Exception? refusal) => new(
        $"PostgreSQL at {hostNames} is overloaded: none of this process's {connections} connections came free within {Seconds} s"
        + (refusal is null ? "" : $", and it gets no more: {ReasonOf(refusal)}")
        + ". Nothing was changed. Try again later, or raise Maximum Pool Size and what the server or its pooler allows.",
        refusal);

    public ConnectionException Unanswered() => new(
        $"PostgreSQL at {hostNames} cannot be reached: it gave no connection within {Seconds} s. "
        + "Check that it is running, and that no pooler before it is overloaded, and try again.");

    private string Said(PostgresException answer) => $"PostgreSQL at {hostNames} said: {answer.MessageText}.";
}
