using System.Net;
using System.Security.Cryptography;
using System.Text;
using Glo.UpperSeam;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Glo.Explorer;

/// <summary>
/// Serves GloExplorer on loopback. Every path starts with a random token. A cookie would not do: a browser sends it to every
/// port of the machine.
/// </summary>
internal sealed class ExplorerServer : IAsyncDisposable
{
    private readonly string _token = RandomNumberGenerator.GetHexString(40, lowercase: true);
    private readonly WebApplication _app;

    private ExplorerServer(IDatabaseHost host, int port)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Listen(IPAddress.Loopback, port);
        });
        builder.Services.AddRoutingCore();
        _app = builder.Build();
        _app.Use(GuardAsync).UseRouting();
        Routes.Map(_app, host, _app.Lifetime.ApplicationStopping);
    }

    public Uri Link => new($"{_app.Urls.First()}/{_token}/");

    /// <exception cref="GloException">The port is taken.</exception>
    public static async Task<ExplorerServer> StartAsync(IDatabaseHost host, int port)
    {
        var server = new ExplorerServer(host, port);
        try
        {
            await server._app.StartAsync();
            return server;
        }
        catch (Exception exception) when (exception is IOException or System.Net.Sockets.SocketException)
        {
            await server._app.DisposeAsync();
            throw new GloException(
                $"Cannot listen on port {port}: {exception.GetBaseException().Message}. Give another --port.", exception);
        }
    }

    public Task WaitAsync(CancellationToken token) => _app.WaitForShutdownAsync(token);

    public async ValueTask DisposeAsync()
    {
        await _app.StopAsync();
        await _app.DisposeAsync();
    }

    private static Task RefuseAsync(HttpContext http, string reason) =>
        Results.Text(reason, "text/plain", statusCode: StatusCodes.Status403Forbidden).ExecuteAsync(http);

    private Task GuardAsync(HttpContext http, RequestDelegate next)
    {
        var (request, headers) = (http.Request, http.Response.Headers);
        headers.ContentSecurityPolicy = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Referrer-Policy"] = "no-referrer";

        // Against DNS rebinding: another site can make its name lead to loopback, but cannot change the Host header.
        if (request.Host.Host is not ("127.0.0.1" or "localhost"))
        {
            return RefuseAsync(http, "GloExplorer answers only to 127.0.0.1 and localhost.");
        }

        string[] parts = (request.Path.Value ?? "").Split('/', 3);
        if (parts is not [_, var token, var rest]
            || !CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(token), Encoding.UTF8.GetBytes(_token)))
        {
            return RefuseAsync(http, "Open the whole link that glo explore has printed.");
        }

        (request.PathBase, request.Path) = (new PathString($"/{token}"), new PathString($"/{rest}"));
        return next(http);
    }
}
