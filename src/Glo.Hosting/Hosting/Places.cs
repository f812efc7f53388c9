using Glo.Client;
using Glo.Connections;
using Glo.Engine;
using Glo.Postgres;
using Glo.Storage;

namespace Glo.Hosting;

/// <summary>Tells a folder, a server's URL and a PostgreSQL location apart.</summary>
internal static class Places
{
    /// <param name="location">What a person has written.</param>
    /// <param name="folder">What a relative path starts from.</param>
    public static IDatabasePlace Of(string location, string folder) => location switch
    {
        _ when string.IsNullOrWhiteSpace(location) =>
            throw new GloException("The database's location is empty. Give a folder or a URL."),
        _ when PostgresPlace.IsOne(location) => new PostgresPlace(location),
        _ when location.StartsWith("http:", StringComparison.OrdinalIgnoreCase)
            || location.StartsWith("https:", StringComparison.OrdinalIgnoreCase) => new ServerPlace(location),

        // A mistyped URL must not become a new, empty folder.
        _ when location.Split('/', '\\')[0].IndexOf(':', StringComparison.Ordinal) > 1 => throw new GloException(
            "The database's location is neither a folder nor a URL that starts with http://, https:// or postgresql://. "
            + "For a folder with a colon in its name, start with ./"),
        _ => new FolderPlace(new DiskFolder(Path.GetFullPath(location.Replace('\\', Path.DirectorySeparatorChar), folder))),
    };

    public static IDatabasePlace Of(Setting location, Settings section)
    {
        IDatabasePlace place;
        try
        {
            place = Of(location.Value, section.Folder);
        }
        catch (GloException exception)
        {
            throw location.Invalid($"is not valid. {exception.Message}");
        }

        return place is FolderPlace ? new FolderPlace(new DiskFolder(section.PathOf(location))) : place;
    }
}
