using System.Text.RegularExpressions;
using Glo.Engine;
using Glo.Tables;
using Npgsql;

namespace Glo.Postgres;

/// <summary>A database in PostgreSQL: in the first schema of the connection's search path.</summary>
internal sealed partial class PostgresPlace : StorePlace
{
    /// <summary>What Npgsql calls the parameters that libpq's URLs have.</summary>
    private static readonly Dictionary<string, string> Keywords = new()
    {
        ["user"] = "Username",
        ["dbname"] = "Database",
        ["connect_timeout"] = "Timeout",
        ["sslrootcert"] = "Root Certificate",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["target_session_attrs"] = "Target Session Attributes",
    };

    private readonly NpgsqlConnectionStringBuilder _settings;
    private readonly List<HostAddress> _hosts;

    public PostgresPlace(string location)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(location);
        try
        {
            _settings = Url().Match(location.Trim()) is { Success: true } url ? FromUrl(url) : new(location);
        }
        catch (Exception exception) when (exception is ArgumentException or FormatException or KeyNotFoundException)
        {
            // The location is not repeated, because it may hold a password.
            string which = exception is ArgumentException { ParamName: { } key } && Word().IsMatch(key)
                ? $": its '{key}' is not valid"
                : "";
            throw new GloException(
                $"That is no PostgreSQL connection string or URL{which}. "
                + "Write it as Host=db;Username=glo;Database=music or as postgresql://glo@db:5432/music.");
        }

        _hosts = HostAddress.AllIn(_settings);
    }

    public override bool IsShared => true;

    public static bool IsOne(string location) => Url().IsMatch(location) || ConnectionString().IsMatch(location);

    public override ITableStore OpenStore(GloOptions options, bool creates) => options.Key is null
        ? PostgresStore.Open(new Pool(_settings, _hosts, options), options, creates)
        : throw new WrongKeyException(
            "On PostgreSQL, encryption is PostgreSQL's job: encrypt its disk, and use SSL Mode=VerifyFull. "
            + "Leave out GloOptions.Key.");

    private static NpgsqlConnectionStringBuilder FromUrl(Match url)
    {
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = Part("hosts"),
            Username = Part("user"),
            Password = Part("password"),
            Database = Part("database"),
        };
        foreach (string[] pair in url.Groups["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries)
            .Select(each => each.Split('=', 2)))
        {
            string value = Uri.UnescapeDataString(pair.ElementAtOrDefault(1) ?? "");
            settings[Keywords.GetValueOrDefault(pair[0]) ?? pair[0].Replace('_', ' ')] = pair[0] == "sslmode"
                ? value.Replace("-", "", StringComparison.Ordinal)
                : value;
        }

        return settings;

        string? Part(string name) => url.Groups[name].Length > 0 ? Uri.UnescapeDataString(url.Groups[name].Value) : null;
    }

    [GeneratedRegex(
        @"^postgres(ql)?://((?<user>[^:@/?]*)(:(?<password>[^/?]*))?@)?(?<hosts>[^/?@]*)(/(?<database>[^?@]*))?(\?(?<query>.*))?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Url();

    [GeneratedRegex(@"^postgres(ql)?://|(^|;)\s*(Host|Server)\s*=", RegexOptions.IgnoreCase)]
    private static partial Regex ConnectionString();

    [GeneratedRegex(@"^[\w ]{1,40}$")]
    private static partial Regex Word();
}
