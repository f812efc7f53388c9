using Glo.Server;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Glo;

/// <summary>Hosts a GloServer in an ASP.NET Core application, on endpoints that speak HTTP/2.</summary>
public static class GloServerExtensions
{
    /// <summary>Adds the server's databases, which are opened as the application starts and closed as it stops.</summary>
    /// <exception cref="GloException">The options are not valid.</exception>
    public static IServiceCollection AddGloServer(this IServiceCollection services, GloServerOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        services.AddGrpc().AddServiceOptions<DatabaseService>(grpc => grpc.MaxReceiveMessageSize = options.MaxMessageBytes);
        services.Configure<KestrelServerOptions>(kestrel =>
        {
            if (options.Timeout != Timeout.InfiniteTimeSpan)
            {
                // Kestrel looks once a second, and adds a second to each of the two.
                var part = TimeSpan.FromSeconds(Math.Max(Math.Floor((options.Timeout.TotalSeconds - 4) / 2), 1));
                (kestrel.Limits.Http2.KeepAlivePingDelay, kestrel.Limits.Http2.KeepAlivePingTimeout) = (part, part);
            }
        });
        return services.AddSingleton(options).AddSingleton<Tokens>().AddSingleton<Databases>().AddSingleton<Clients>()
            .AddSingleton<DatabaseService>().AddHostedService(provider => provider.GetRequiredService<Databases>());
    }

    /// <summary>
    /// Answers Glo's clients. It refuses any without a token, and any from another machine without TLS, unless that is among
    /// <see cref="GloServerOptions.TlsProxies"/>.
    /// </summary>
    /// <exception cref="GloException">The admin token cannot be read or made.</exception>
    public static IEndpointConventionBuilder MapGloServer(this IEndpointRouteBuilder endpoints)
    {
        ArgumentNullException.ThrowIfNull(endpoints);
        var tokens = endpoints.ServiceProvider.GetService<Tokens>()
            ?? throw new GloException("Call AddGloServer before MapGloServer.");
        var service = endpoints.MapGrpcService<DatabaseService>();
        service.Add(endpoint => endpoint.RequestDelegate = tokens.Guard(endpoint.RequestDelegate!));
        return service;
    }
}
