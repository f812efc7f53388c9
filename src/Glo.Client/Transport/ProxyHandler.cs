using System.Net;

namespace Glo.Client;

/// <summary>
/// Copes with what a proxy does to a call before the server answers it. Any call of glo.proto may be repeated until then.
/// </summary>
internal sealed class ProxyHandler(HttpMessageHandler inner) : DelegatingHandler(inner)
{
    /// <summary>The inner handler makes a few tries for each, which a crowd of new sessions can use up.</summary>
    private const int MaxTries = 20;

    private const long NoError = 0x0, RefusedStream = 0x7;

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        for (int tries = 1; ; tries++)
        {
            try
            {
                return Checked(await base.SendAsync(request, cancellationToken).ConfigureAwait(false));
            }
            catch (HttpRequestException exception) when (tries < MaxTries && IsGoAway(exception))
            {
                // The next try takes another connection.
            }
        }
    }

    private static bool IsGoAway(HttpRequestException exception) =>
        exception.GetBaseException() is HttpProtocolException { ErrorCode: NoError or RefusedStream };

    private static HttpResponseMessage Checked(HttpResponseMessage response)
    {
        if (response.StatusCode != HttpStatusCode.RequestEntityTooLarge)
        {
            return response;
        }

        response.Dispose();
        throw BodyLimitException.Refused();
    }
}
