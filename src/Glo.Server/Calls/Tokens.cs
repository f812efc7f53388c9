using System.Net;
using System.Security.Cryptography;
using System.Text;
using Glo.Client;
using Glo.Hosting;
using Glo.Protocol;
using Glo.Storage;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace Glo.Server;

/// <summary>Finds out who is calling, before a byte of the call's body is read.</summary>
internal sealed class Tokens
{
    public const string FileName = "glo.token";

    /// <summary>By their hashes, so that the time a lookup takes says nothing about a secret.</summary>
    private readonly Dictionary<string, GloToken> _byHash = [];
    private readonly IPNetwork[] _tlsProxies;
    private readonly ILogger _logger;

    public Tokens(GloServerOptions options, ILoggerFactory loggers)
    {
        _logger = loggers.CreateLogger(ServerLog.Category);
        _tlsProxies = [.. options.TlsProxies];
        string? given = (options.AdminToken ?? Environment.GetEnvironmentVariable(ServerLink.TokenVariable))?.Trim();
        string secret = !string.IsNullOrEmpty(given) ? given : FromFile(options.BasePath);
        var admin = GloToken.IsWellFormed(secret)
            ? new GloToken("admin", secret)
            : throw new GloException($"The admin token {GloToken.Rule}");
        admin.Roles["*"] = GloRole.Admin;
        foreach (var token in options.Tokens.Prepend(admin))
        {
            if (!_byHash.TryAdd(HashOf(token.Secret), token))
            {
                throw new GloException(
                    $"The tokens {_byHash[HashOf(token.Secret)].Name} and {token.Name} have one secret. Give each its own.");
            }
        }
    }

    public static GloToken CallerOf(ServerCallContext context) => context.GetHttpContext().Features.Get<GloToken>()!;

    public RequestDelegate Guard(RequestDelegate next) => http =>
    {
        string header = http.Request.Headers.Authorization.ToString();
        var token = header.StartsWith("Bearer ", StringComparison.OrdinalIgnoreCase)
            ? _byHash.GetValueOrDefault(HashOf(header[7..]))
            : null;
        http.Features.Set(token);
        if (!http.Request.IsHttps && http.Connection.RemoteIpAddress is { } address && !MayCallWithoutTls(address))
        {
            return Refuse(http, "This GloServer takes calls from other machines only over TLS. Connect with https. "
                + "If a proxy ends TLS for it, add the proxy's address to its TlsProxies.");
        }

        return token is not null ? next(http) : Refuse(http, header.Length == 0
            ? "The call has no token. Set GLO_TOKEN or GloOptions.Token."
            : "The server does not know this token. Check GLO_TOKEN, GloOptions.Token or DB.ini against the server's tokens.");
    };

    private static string HashOf(string secret) => Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));

    private static void CreateSecret(string path)
    {
        // The file gets its name only once it is whole.
        string draft = $"{path}.{Guid.NewGuid():N}";
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using (var file = FilePermissions.OwnerOnly.CreateFile(draft))
        {
            file.Write(Encoding.ASCII.GetBytes(RandomNumberGenerator.GetHexString(64, lowercase: true) + "\n"));
            file.Flush(flushToDisk: true);
        }

        BusyFiles.Retry(() => File.Move(draft, path));
    }

    private bool MayCallWithoutTls(IPAddress address)
    {
        var caller = address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
        return IPAddress.IsLoopback(caller) || Array.Exists(_tlsProxies, proxies => proxies.Contains(caller));
    }

    private string FromFile(string basePath)
    {
        string path = Path.GetFullPath(Path.Combine(basePath, FileName));
        if (!File.Exists(path))
        {
            StoreErrors.Guard($"write the admin token to '{path}'", () => CreateSecret(path));
        }

        _logger.UsingTokenFile(path);
        return DatabaseSettings.ReadToken(path);
    }

    /// <summary>What gRPC calls a trailers-only response.</summary>
    private Task Refuse(HttpContext http, string reason)
    {
        _logger.Refused(http.Connection.RemoteIpAddress, reason);
        var error = WireErrors.ToMessage(new AccessDeniedException(reason));
        http.Response.ContentType = "application/grpc";
        http.Response.Headers.GrpcStatus = $"{(int)StatusCode.Unauthenticated}";
        http.Response.Headers.GrpcMessage = reason;
        http.Response.Headers[WireErrors.Trailer] = Convert.ToBase64String(error.ToByteArray());
        return Task.CompletedTask;
    }
}
