using System.Net;

namespace Glo.Client;

/// <summary>Retries a call that a proxy turns away. Any call of glo.proto may be repeated until the server answers.</summary>
internal sealed class ProxyHandler(HttpMessageHandler inner) : DelegatingHandler(inner)
{
    /// <summary>The inner handler retries a few times itself, which is not enough when many sessions start at once.</summary>
    private const int MaxTries = 20;

    private const long NoError = 0x0, RefusedStream = 0x7;

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        for (int tries = 1; ; tries++)
        {
            try
            {
                var response = await base.SendAsync(request, cancellationToken).ConfigureAwait(false);
                if (response.StatusCode != HttpStatusCode.RequestEntityTooLarge)
                {
                    return response;
                }

                response.Dispose();
                throw BodyLimitException.Refused();
            }
            catch (HttpRequestException exception) when (tries < MaxTries && IsGoAway(exception))
            {
                // The next try takes another connection.
            }
        }
    }

    /// <summary>A GOAWAY that comes before the request has a stream gives an exception with neither a cause nor a kind.</summary>
    private static bool IsGoAway(HttpRequestException exception) => exception.GetBaseException()
        is HttpProtocolException { ErrorCode: NoError or RefusedStream }
        or HttpRequestException { HttpRequestError: HttpRequestError.Unknown, StatusCode: null };
}
