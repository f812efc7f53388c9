using System.Text.RegularExpressions;

namespace Glo.Postgres;

/// <summary>Where PostgreSQL is, and how to get in. It may hold a password, so it is never printed.</summary>
internal sealed partial class Location
{
    private Location(NpgsqlConnectionStringBuilder settings, NpgsqlDataSource? dataSource)
    {
        MoveSearchPathOutOfOptions(settings);
        (Settings, DataSource) = (settings, dataSource);
        Hosts = HostAddress.AllIn(settings);
    }

    public NpgsqlConnectionStringBuilder Settings { get; }

    public List<HostAddress> Hosts { get; }

    /// <summary>The program's own data source, if it has passed one.</summary>
    public NpgsqlDataSource? DataSource { get; }

    public string? Schema => Settings.SearchPath?.Split(',')[0].Trim();

    /// <exception cref="GloException">The location is not valid.</exception>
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
        bool isSuitable = !settings.Multiplexing && (!settings.Pooling || settings.MaxPoolSize >= PoolLimits.MinSize);
        return isSuitable ? new Location(settings, dataSource) : throw new GloException(
            $"Glo needs {PoolLimits.MinSize} connections of its own from the data source. "
            + "Turn Multiplexing off, and make Maximum Pool Size at least that.");
    }

    private static void MoveSearchPathOutOfOptions(NpgsqlConnectionStringBuilder settings)
    {
        if (SearchPathOption().Match(settings.Options ?? "") is { Success: true } option)
        {
            settings.SearchPath ??= LocationText.Unescape(option.Groups["path"].Value);
            settings.Options = settings.Options!.Remove(option.Index, option.Length).Trim() is [_, ..] rest ? rest : null;
        }
    }

    [GeneratedRegex(@"(?<=^|\s)(-c\s*|--)search[_-]path=(?<path>(\\.|\S)+)")]
    private static partial Regex SearchPathOption();
}
