namespace Glo.Client;

/// <summary>A proxy has ended a call for its size. To a proxy, all that a session ever sends is one request body.</summary>
internal sealed class BodyLimitException(string finding, Exception? cause) : IOException($"{finding} {Advice}", cause)
{
    private const int NginxDefault = 1024 * 1024;

    private const string Advice = "A session is one request, so lift the proxy's limit on the size of a request body. "
        + "In nginx, set client_max_body_size 0.";

    public static BodyLimitException Refused() => new("A proxy has refused the request as too large (HTTP 413).", cause: null);

    /// <summary>A guess: in mid-response a proxy can only reset the stream, as it does if the server dies.</summary>
    public static BodyLimitException? Suspect(Exception loss, long sentBytes) =>
        sentBytes > NginxDefault && loss.GetBaseException() is HttpProtocolException
            ? new($"The session was reset after it had sent {sentBytes} bytes. "
                + "Unless the server has failed, a proxy did that.", loss)
            : null;
}
