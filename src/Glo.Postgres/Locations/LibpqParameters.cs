namespace Glo.Postgres;

/// <summary>Turns the parameters of libpq's strings and URLs into Npgsql's settings.</summary>
internal static class LibpqParameters
{
    /// <summary>Npgsql's keywords, where they differ from libpq's by more than a space for an underscore.</summary>
    private static readonly Dictionary<string, string> Keywords = new(StringComparer.OrdinalIgnoreCase)
    {
        ["user"] = "Username",
        ["dbname"] = "Database",
        ["connect_timeout"] = "Timeout",
        ["sslmode"] = "SSL Mode",
        ["sslrootcert"] = "Root Certificate",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslpassword"] = "SSL Password",
        ["sslnegotiation"] = "SSL Negotiation",
        ["gssencmode"] = "GSS Encryption Mode",
        ["krbsrvname"] = "Kerberos Service Name",

        // Cloud providers hand out URLs with these too, for Prisma and JDBC.
        ["schema"] = "Search Path",
        ["currentSchema"] = "Search Path",
    };

    /// <summary>Glo finds the primary and notices silence by itself. The rest changes nothing that Npgsql does.</summary>
    private static readonly HashSet<string> Ignored = new(StringComparer.OrdinalIgnoreCase)
    {
        "target_session_attrs", "load_balance_hosts", "keepalives", "keepalives_idle", "keepalives_interval", "keepalives_count",
        "tcp_user_timeout", "client_encoding", "sslcompression", "sslsni",
    };

    private static readonly Dictionary<string, string> Methods = new()
    {
        ["password"] = "Password",
        ["md5"] = "MD5",
        ["gss"] = "GSS",
        ["sspi"] = "SSPI",
        ["scram-sha-256"] = "ScramSHA256",
        ["none"] = "None",
    };

    public static bool IsKnown(string key) => new NpgsqlConnectionStringBuilder().ContainsKey(KeywordOf(key));

    /// <exception cref="ArgumentException">The parameter in ParamName is unknown, or has a wrong value.</exception>
    public static NpgsqlConnectionStringBuilder Translate(IEnumerable<(string Key, string Value)> pairs)
    {
        var given = pairs.GroupBy(pair => pair.Key, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(same => same.Key, same => same.Last().Value, StringComparer.OrdinalIgnoreCase);
        ResolveSynonyms(given);
        JoinHostsAndPorts(given);
        var settings = new NpgsqlConnectionStringBuilder();
        foreach (var (key, value) in given.Where(pair => !Ignored.Contains(pair.Key)))
        {
            Set(settings, key, value);
        }

        return settings;
    }

    private static string KeywordOf(string key) => Keywords.GetValueOrDefault(key) ?? key.Replace('_', ' ');

    private static void Set(NpgsqlConnectionStringBuilder settings, string key, string value)
    {
        try
        {
            if (value.Length > 0 || !IsKnown(key))
            {
                settings[KeywordOf(key)] = key.ToLowerInvariant() switch
                {
                    "sslmode" => value.Replace("-", "", StringComparison.Ordinal),
                    "require_auth" => Methods.Aggregate(value, (list, method) => list.Replace(method.Key, method.Value)),
                    _ => value,
                };
            }
        }
        catch (Exception exception) when (exception is ArgumentException or FormatException or KeyNotFoundException)
        {
            throw new ArgumentException("The parameter is not valid.", key);
        }
    }

    private static void ResolveSynonyms(Dictionary<string, string> given)
    {
        if (given.Remove("fallback_application_name", out string? name))
        {
            given.TryAdd("application_name", name);
        }

        if (given.GetValueOrDefault("ssl") == "true")
        {
            given.Remove("ssl");
            given.TryAdd("sslmode", "require");
        }

        if (given.GetValueOrDefault("sslrootcert") == "system")
        {
            given.Remove("sslrootcert");
            given["sslmode"] = "verify-full";
        }

        // Npgsql has one name for both connecting and checking the certificate.
        if (given.Remove("hostaddr", out string? address)
            && (given.GetValueOrDefault("host") is null or "" || given.GetValueOrDefault("sslmode") != "verify-full"))
        {
            given["host"] = address;
        }
    }

    /// <summary>For libpq, several hosts have a list of ports.</summary>
    private static void JoinHostsAndPorts(Dictionary<string, string> given)
    {
        string[] hosts = given.GetValueOrDefault("host", "").Split(','), ports = given.GetValueOrDefault("port", "").Split(',');
        if (ports.Length > 1 && ports.Length == hosts.Length)
        {
            given.Remove("port");
            given["host"] = string.Join(',', hosts.Zip(ports, (host, port) =>
                port.Length == 0 ? host : host.Contains(':', StringComparison.Ordinal) ? $"[{host}]:{port}" : $"{host}:{port}"));
        }
    }
}
