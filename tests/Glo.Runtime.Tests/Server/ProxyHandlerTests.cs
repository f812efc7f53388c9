using System.Net;

namespace Glo.Tests.Server;

internal sealed class ProxyHandlerTests
{
    [Test]
    public async Task ACallThatAGoAwayLeavesWithoutAStreamStartsAgain()
    {
        using var client = new HttpMessageInvoker(new Glo.Client.ProxyHandler(new ShutsDownOnce()));
        using var request = new HttpRequestMessage();

        using var response = await client.SendAsync(request, CancellationToken.None);

        Assert.That(response.StatusCode, Is.EqualTo(HttpStatusCode.OK));
    }

    private sealed class ShutsDownOnce : HttpMessageHandler
    {
        private int _calls;

        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken) =>
            ++_calls == 1
                ? throw new HttpRequestException("The server shut down the connection.")
                : Task.FromResult(new HttpResponseMessage(HttpStatusCode.OK));
    }
}
