using System.Text.RegularExpressions;

namespace Glo.Postgres;

/// <summary>Reads a location in Npgsql's form, in libpq's, or as a URL. No error repeats any part of a password.</summary>
internal static partial class LocationText
{
    private const string LibpqPair =
        @"(?<key>[a-z_]+)\s*=\s*('(?<value>(\\.|[^\\'])*)'|(?<value>(\\.|[^\s\\'])(\\.|[^\s\\])*|$))";

    public static bool IsOne(string location) => LooksLikePostgres().IsMatch(location);

    public static string Unescape(string value) => Escaped().Replace(value, "$1");

    /// <exception cref="GloException">The location is not valid.</exception>
    public static NpgsqlConnectionStringBuilder Read(string location)
    {
        NpgsqlConnectionStringBuilder settings;
        try
        {
            settings = Url().Match(location) is { Success: true } url ? LibpqParameters.Translate(PairsOfUrl(url))
                : PairsOfLibpq(location) is { } pairs ? LibpqParameters.Translate(pairs)
                : new NpgsqlConnectionStringBuilder(location);
        }
        catch (Exception exception)
            when (exception is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            throw Invalid(exception is ArgumentException { ParamName: { } key } && MayName(key, location) ? key : null);
        }

        // These are repeated in Glo's and PostgreSQL's messages, and a forgotten separator would put a password into them.
        string?[] shown =
            [settings.Username, settings.Database, settings.SearchPath, settings.ApplicationName, settings.Options,
                settings.Passfile, settings.RootCertificate, settings.SslCertificate, settings.SslKey, settings.ClientEncoding];
        if (InvalidHost().IsMatch(settings.Host ?? ""))
        {
            // Npgsql takes all of a malformed libpq string for its first value.
            throw Invalid(settings.Host!.Contains('=', StringComparison.Ordinal) ? null : "host");
        }

        return !shown.Any(value => Password().IsMatch(value ?? "")) ? settings : throw Invalid(key: null);
    }

    private static GloException Invalid(string? key) => new(
        $"That is no PostgreSQL connection string or URL{(key is null ? "" : $": its '{key}' is not valid")}. "
        + "Write it as Host=db;Username=glo;Database=music, as host=db user=glo dbname=music, or as "
        + "postgresql://glo@db:5432/music. Quote a password that has separators, or in a URL, percent-encode it.");

    /// <summary>Whether an error may name a key. An unknown one may be the rest of an unquoted password.</summary>
    private static bool MayName(string key, string location)
    {
        int position = location.IndexOf(key, StringComparison.OrdinalIgnoreCase);
        return Word().IsMatch(key) && position >= 0 && (LibpqParameters.IsKnown(key) || !MayBeInPassword());

        bool MayBeInPassword() => Password().IsMatch(location.AsSpan(0, position))
            || (location.Contains("://", StringComparison.Ordinal) && location.LastIndexOf('@') > position);
    }

    private static IEnumerable<(string Key, string Value)> PairsOfUrl(Match url)
    {
        foreach (string part in (string[])["host", "user", "password", "dbname"])
        {
            yield return (part, Uri.UnescapeDataString(url.Groups[part].Value));
        }

        foreach (string parameter in url.Groups["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            string[] pair = parameter.Split('=', 2);
            yield return (pair[0], Uri.UnescapeDataString(pair.ElementAtOrDefault(1) ?? ""));
        }
    }

    /// <summary>Null for Npgsql's form, in which a semicolon ends the first value.</summary>
    private static IEnumerable<(string Key, string Value)>? PairsOfLibpq(string location) =>
        !FirstPairOfNpgsql().IsMatch(location) && Libpq().Match(location) is { Success: true, Groups: var groups }
            ? groups["key"].Captures.Zip(groups["value"].Captures, (key, value) => (key.Value, Unescape(value.Value)))
            : null;

    [GeneratedRegex(
        @"^postgres(ql)?://((?<user>[^:@/?]*)(:(?<password>[^/?]*))?@)?(?<host>[^/?@]*)(/(?<dbname>[^?@]*))?(\?(?<query>.*))?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Url();

    [GeneratedRegex($@"^((?>{LibpqPair})(\s+|$))+$", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Libpq();

    [GeneratedRegex(@"^[^=]*=\s*[^\s';]*\s*;")]
    private static partial Regex FirstPairOfNpgsql();

    [GeneratedRegex(
        @"^\s*postgres(ql)?://|(^|;)\s*(Host|Server)\s*=|^\s*([\w ]+=.*[;\s])?(host|hostaddr|dbname|password)\s*=",
        RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex LooksLikePostgres();

    [GeneratedRegex(@"(password|pwd|psw)\s*[=:]", RegexOptions.IgnoreCase)]
    private static partial Regex Password();

    /// <summary>Only the name of an abstract socket starts with an @.</summary>
    [GeneratedRegex(@"[=;]|[^,\s]@|://")]
    private static partial Regex InvalidHost();

    [GeneratedRegex(@"^[\w ]{1,40}$")]
    private static partial Regex Word();

    [GeneratedRegex(@"\\(.)", RegexOptions.Singleline)]
    private static partial Regex Escaped();
}
