using System.Text.RegularExpressions;
using Npgsql;

namespace Glo.Postgres;

/// <summary>Where PostgreSQL is, and how to get in. It may hold a password, so it is never printed.</summary>
internal sealed partial class Location
{
    private Location(NpgsqlConnectionStringBuilder settings, NpgsqlDataSource? dataSource)
    {
        MoveSearchPathOutOfOptions(settings);
        (Settings, Hosts, DataSource) = (settings, HostAddress.AllIn(settings), dataSource);
    }

    public NpgsqlConnectionStringBuilder Settings { get; }

    public List<HostAddress> Hosts { get; }

    /// <summary>The program's own, if it has passed one.</summary>
    public NpgsqlDataSource? DataSource { get; }

    public string? Schema => Settings.SearchPath?.Split(',')[0].Trim();

    /// <exception cref="GloException">It is not valid.</exception>
    public static Location Parse(string location)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(location);
        return new Location(LocationText.Read(location.Trim()), dataSource: null);
    }

    /// <exception cref="GloException">Its settings do not suit Glo.</exception>
    public static Location Of(NpgsqlDataSource dataSource)
    {
        ArgumentNullException.ThrowIfNull(dataSource);
        var settings = new NpgsqlConnectionStringBuilder(dataSource.ConnectionString);
        return settings.Multiplexing || (settings.Pooling && settings.MaxPoolSize < PoolLimits.MinSize)
            ? throw new GloException(
                $"Glo needs {PoolLimits.MinSize} connections of its own from the data source. "
                + "Turn Multiplexing off, and make Maximum Pool Size at least that.")
            : new Location(settings, dataSource);
    }

    private static void MoveSearchPathOutOfOptions(NpgsqlConnectionStringBuilder settings)
    {
        if (SearchPathOption().Match(settings.Options ?? "") is { Success: true } option)
        {
            settings.SearchPath ??= Escaped().Replace(option.Groups["path"].Value, "$1");
            settings.Options = settings.Options!.Remove(option.Index, option.Length).Trim() is [_, ..] rest ? rest : null;
        }
    }

    [GeneratedRegex(@"(?<=^|\s)(-c\s*|--)search[_-]path=(?<path>(\\.|\S)+)")]
    private static partial Regex SearchPathOption();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escaped();
}
