using Glo.Client;
using Glo.Embedded;
using Glo.Postgres;
using Glo.UpperSeam;

namespace Glo.Hosting;

/// <summary>Tells a folder, a server's URL and a PostgreSQL location apart.</summary>
internal static class Backends
{
    /// <param name="location">What a person has written.</param>
    /// <param name="folder">What a relative path starts from.</param>
    public static IBackend Of(string location, string folder) => location switch
    {
        _ when string.IsNullOrWhiteSpace(location) =>
            throw new GloException("The database's location is empty. Give a folder or a URL."),
        _ when PostgresBackend.IsOne(location) => new PostgresBackend(location),
        _ when location.StartsWith("http:", StringComparison.OrdinalIgnoreCase)
            || location.StartsWith("https:", StringComparison.OrdinalIgnoreCase) => new ServerBackend(location),

        // A mistyped URL must not become a new, empty folder.
        _ when location.Split('/', '\\')[0].IndexOf(':', StringComparison.Ordinal) > 1 => throw new GloException(
            "The database's location is neither a folder nor a URL that starts with http://, https:// or postgresql://. "
            + "For a folder with a colon in its name, start with ./"),
        _ => FolderBackend.At(Path.GetFullPath(location.Replace('\\', Path.DirectorySeparatorChar), folder)),
    };

    public static IBackend Of(Setting location, Settings section)
    {
        IBackend backend;
        try
        {
            backend = Of(location.Value, section.Folder);
        }
        catch (GloException exception)
        {
            throw location.Invalid($"is not valid. {exception.Message}");
        }

        return backend is FolderBackend ? FolderBackend.At(section.PathOf(location)) : backend;
    }
}
