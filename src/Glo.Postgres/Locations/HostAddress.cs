using System.Globalization;
using System.Text.RegularExpressions;

namespace Glo.Postgres;

/// <summary>One entry in a location's list of hosts: a machine or the folder of a Unix socket, and its port.</summary>
internal sealed partial record HostAddress(string Name, int Port)
{
    public bool IsUnixSocket => Path.IsPathRooted(Name) || Name.StartsWith('@');

    /// <exception cref="GloException">There is no host, or a port is not valid.</exception>
    public static List<HostAddress> AllIn(NpgsqlConnectionStringBuilder settings) =>
        settings.Host?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) is [_, ..] entries
            ? [.. entries.Select(entry => Parse(entry, settings.Port))]
            : throw new GloException("The PostgreSQL location names no host. Add one, as in Host=db or postgresql://db/music.");

    private static HostAddress Parse(string entry, int port)
    {
        var match = NameAndPort().Match(entry);
        bool isNumber = !match.Success || int.TryParse(match.Groups["port"].ValueSpan, CultureInfo.InvariantCulture, out port);
        return isNumber && port is > 0 and <= ushort.MaxValue
            ? new HostAddress(match.Success ? match.Groups["name"].Value : entry, port)
            : throw new GloException("A port in the PostgreSQL location is not a number from 1 to 65535. Write it as db:5432.");
    }

    /// <summary>The colons of a bare IPv6 address and of a Windows drive start no port.</summary>
    [GeneratedRegex(@"^(?<name>\[.*\]|[^:]+):(?<port>[^:\\/]*)$")]
    private static partial Regex NameAndPort();
}
