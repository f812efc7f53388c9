using System.Net;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;
using Glo.Hosting;
using Glo.Postgres;

namespace Glo.Server;

/// <summary>Reads a server's options from DB.ini.</summary>
internal static partial class ServerIni
{
    public static GloServerOptions Read(string? path)
    {
        var file = IniFile.ReadDatabaseFile(path);
        var server = file["Server"] ?? throw new GloException(
            $"'{file.Path}' has no [Server] section. Add one, with KnownBases= and the names of the databases.");
        server.Allow(
            "Port", "Address", "Certificate", "CertificateKey", "TlsProxies", "BasePath", "KnownBases", "TimeOutSec",
            "MaxMessageMB", "MaxSessions", "MaxTransactions", "MaxTransactionMB", "MaxLocks", "MaxWatches", "WatchBacklog",
            "CacheSizeMB", "PassphraseFile");
        var options = new GloServerOptions();
        options.BasePath = server.PathOf(server["BasePath"] ?? new Setting("BasePath", options.BasePath, ""));
        ReadBases(server, options);
        ReadEndpoint(server, options);
        ReadLimits(server, options);
        foreach (var section in file.Sections)
        {
            if (NameIn(section, "Token.") is { } token)
            {
                options.Tokens.Add(ReadToken(token, section, options));
            }
            else if (NameIn(section, "Base.") is { } name)
            {
                options.Locations[name] = ReadLocation(name, section, options);
            }
        }

        return options;
    }

    /// <summary>What is wrong with the names of some databases, if anything. No valid one can lead out of BasePath.</summary>
    public static string? ProblemWith(string[] names)
    {
        int bad = Array.FindIndex(names, name => !BaseName().IsMatch(name ?? ""));
        if (bad >= 0)
        {
            return $"has '{names[bad]}', which is no name of a database. "
                + "Use up to 100 letters, digits, _, - and inner dots, and separate names by |.";
        }

        var counts = names.CountBy(name => name, StringComparer.OrdinalIgnoreCase);
        return counts.FirstOrDefault(name => name.Value > 1).Key is { } twice ? $"has '{twice}' twice." : null;
    }

    private static string[] ListIn(Setting setting) =>
        setting.Value.Split('|', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private static string? NameIn(Settings section, string prefix) =>
        section.Name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase) ? section.Name[prefix.Length..].Trim() : null;

    private static bool Knows(GloServerOptions options, string name) =>
        options.KnownBases.Contains(name, StringComparer.OrdinalIgnoreCase);

    private static void ReadBases(Settings server, GloServerOptions options)
    {
        var known = server["KnownBases"] ?? throw server.Invalid("has no KnownBases. Name the databases, separated by |.");
        string[] names = ListIn(known);
        if (ProblemWith(names) is { } problem)
        {
            throw known.Invalid(problem);
        }

        Array.ForEach(names, options.KnownBases.Add);
    }

    private static void ReadEndpoint(Settings server, GloServerOptions options)
    {
        options.Port = (int?)server["Port"]?.Number(0, ushort.MaxValue) ?? options.Port;
        if (server["Certificate"] is { } certificate)
        {
            string? key = server["CertificateKey"] is { } file ? server.PathOf(file) : null;
            options.Certificates = server.Load(certificate, path => LoadCertificates(path, key));
        }

        if (server["TlsProxies"] is { } proxies)
        {
            foreach (string text in ListIn(proxies))
            {
                var network = NetworkOf(text) ?? throw proxies.Invalid(
                    $"has '{text}', which is no IP address or network. Write them as 10.0.0.5|10.1.0.0/24.");
                options.TlsProxies.Add(network);
            }
        }

        if (server["Address"] is { } address)
        {
            options.Address = address.Value.Equals("localhost", StringComparison.OrdinalIgnoreCase) ? IPAddress.Loopback
                : address.Value == "*" ? IPAddress.IPv6Any
                : IPAddress.TryParse(address.Value, out var parsed) ? parsed
                : throw address.Invalid($"is '{address.Value}', and must be an IP address, localhost, or * for all.");
            if (!IPAddress.IsLoopback(options.Address) && options.Certificates is null && options.TlsProxies.Count == 0)
            {
                throw address.Invalid(
                    "reaches beyond this machine, which needs TLS. Add Certificate and CertificateKey, "
                    + "or name in TlsProxies the proxy that ends TLS for this server.");
            }
        }
    }

    private static IPNetwork? NetworkOf(string text)
    {
        // .NET reads 10.1 and 010.0.0.1 as addresses that nobody means by them.
        string written = text.Split('/')[0];
        bool isV6 = written.Contains(':', StringComparison.Ordinal);
        if (!IPAddress.TryParse(written, out var address) || (!isV6 && address.ToString() != written))
        {
            return null;
        }

        return IPNetwork.TryParse(written == text ? $"{text}/{(isV6 ? 128 : 32)}" : text, out var network) ? network : null;
    }

    /// <summary>The server's certificate with its key, and then the rest of its chain.</summary>
    private static X509Certificate2Collection LoadCertificates(string path, string? keyPath)
    {
        // Windows cannot serve TLS with a key that was only ever in memory.
        using var ephemeral = X509Certificate2.CreateFromPemFile(path, keyPath);
        X509Certificate2Collection chain = [];
        chain.ImportFromPemFile(path);
        chain[0] = X509CertificateLoader.LoadPkcs12(ephemeral.Export(X509ContentType.Pkcs12), password: null);
        return chain;
    }

    private static void ReadLimits(Settings server, GloServerOptions options)
    {
        DatabaseSettings.ReadStorage(server, options.Database);
        options.Timeout = server["TimeOutSec"] is not { } timeout ? options.Timeout
            : timeout.Number(0, 86_400) == 0 ? Timeout.InfiniteTimeSpan
            : timeout.Seconds(min: 2);
        options.MaxMessageBytes = (int?)server["MaxMessageMB"]?.Megabytes(max: 2047) ?? options.MaxMessageBytes;
        options.MaxSessions = Count("MaxSessions") ?? options.MaxSessions;
        options.MaxTransactions = Count("MaxTransactions") ?? options.MaxTransactions;
        options.MaxLocks = Count("MaxLocks") ?? options.MaxLocks;
        options.MaxWatches = Count("MaxWatches") ?? options.MaxWatches;

        int? Count(string key) => (int?)server[key]?.Number(1, int.MaxValue);
    }

    private static GloToken ReadToken(string name, Settings section, GloServerOptions options)
    {
        section.Allow(["Token", "TokenFile", "*", .. options.KnownBases]);
        var source = section["Token"] ?? section["TokenFile"] ?? throw section.Invalid("has neither Token nor TokenFile.");
        string secret = section["Token"]?.Value ?? section.Load(source, DatabaseSettings.ReadToken);
        var token = GloToken.IsWellFormed(secret) ? new GloToken(name, secret) : throw source.Invalid(GloToken.Rule);
        foreach (var role in section.All.Where(each => each != source && (each.Key == "*" || Knows(options, each.Key))))
        {
            token.Roles[role.Key] = Enum.GetNames<GloRole>().Contains(role.Value, StringComparer.OrdinalIgnoreCase)
                ? Enum.Parse<GloRole>(role.Value, ignoreCase: true)
                : throw role.Invalid($"is '{role.Value}', and must be none, read, write or admin.");
        }

        return token;
    }

    private static string ReadLocation(string name, Settings section, GloServerOptions options)
    {
        section.Allow("Location");
        if (!Knows(options, name))
        {
            throw section.Invalid("names a database that is not among KnownBases.");
        }

        var location = section["Location"] ?? throw section.Invalid("has no Location.");
        return Backends.Of(location, section) is PostgresBackend
            ? location.Value
            : throw location.Invalid("must be a PostgreSQL location. A folder always lies in BasePath.");
    }

    [GeneratedRegex(@"\A\w([\w.-]{0,98}\w)?\z")]
    private static partial Regex BaseName();
}
