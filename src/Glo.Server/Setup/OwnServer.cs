using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Glo.Server;

/// <summary>An application that is a GloServer and nothing else.</summary>
internal static class OwnServer
{
    /// <summary>Reads no configuration, so no stray file or variable can make the server listen elsewhere.</summary>
    /// <exception cref="GloException">The server cannot listen, or cannot open a database.</exception>
    public static async Task<WebApplication> StartAsync(GloServerOptions options, Action<IServiceCollection> configure)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration().ConfigureKestrel(kestrel => Listen(kestrel, options));
        // Frames are then parsed and sent on the thread that has them. HTTP/2 still gives each call a thread of the pool.
        builder.WebHost.UseSockets(sockets =>
            (sockets.UnsafePreferInlineScheduling, sockets.WaitForDataBeforeAllocatingBuffer) = (true, false));
        configure(builder.Services.AddRoutingCore().AddGloServer(options));
        var app = builder.Build();
        try
        {
            app.MapGloServer();
            await app.StartAsync();
        }
        catch (Exception exception)
        {
            await app.DisposeAsync();
            throw exception is IOException or System.Net.Sockets.SocketException
                ? new GloException(
                    $"Cannot listen on {options.Address}, port {options.Port}: {exception.GetBaseException().Message}. "
                    + "Change Port or Address.", exception)
                : exception as GloException ?? new GloException($"The server cannot start: {exception.Message}", exception);
        }

        var logger = app.Services.GetRequiredService<ILoggerFactory>().CreateLogger(ServerLog.Category);
        string url = app.Urls.First();
        logger.Listening(url);
        return app;
    }

    private static void Listen(KestrelServerOptions kestrel, GloServerOptions options)
    {
        kestrel.AddServerHeader = false;

        // All sessions of a client share its connection, and one that is not being read must not stall the others.
        kestrel.Limits.Http2.MaxStreamsPerConnection = 256;
        kestrel.Limits.Http2.InitialConnectionWindowSize = 32 * 1024 * 1024;

        // TimeOutSec alone says how long a client may be silent.
        kestrel.Limits.MinResponseDataRate = null;
        kestrel.Listen(options.Address, options.Port, endpoint =>
        {
            endpoint.Protocols = HttpProtocols.Http2;
            if (options.Certificates is [var own, ..] chain)
            {
                endpoint.UseHttps(new HttpsConnectionAdapterOptions { ServerCertificate = own, ServerCertificateChain = chain });
            }
        });
    }
}
