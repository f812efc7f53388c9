using Glo.Hosting;

namespace Glo;

/// <summary>Opens the database that DB.ini names: a folder, a GloServer or PostgreSQL.</summary>
public static class GloIni
{
    /// <summary>Opens the database at <c>[Database] Location</c>.</summary>
    /// <param name="creator">The program's schema, such as <c>MusicObjCreator.Instance</c>.</param>
    /// <param name="path">The file. By default it is DB.ini in the current folder, or else beside the program.</param>
    /// <param name="configure">Changes the options that the file gave, for example to add migrations.</param>
    /// <exception cref="GloException">The file is missing or has a mistake, or the database cannot be opened.</exception>
    public static GloDatabase Open(ObjCreator creator, string? path = null, Action<GloOptions>? configure = null) =>
        Open(creator, path, configure, CancellationToken.None);

    /// <inheritdoc cref="Open(ObjCreator, string?, Action{GloOptions}?)"/>
    public static ValueTask<GloDatabase> OpenAsync(
        ObjCreator creator, string? path = null, Action<GloOptions>? configure = null,
        CancellationToken cancellationToken = default) =>
        new(OwnThread.Run(() => Open(creator, path, configure, cancellationToken), cancellationToken));

    private static GloDatabase Open(ObjCreator creator, string? path, Action<GloOptions>? configure, CancellationToken token)
    {
        var (backend, options) = DatabaseSettings.FromIni(path);
        configure?.Invoke(options);
        return GloDatabase.Open(backend, creator, options, token);
    }
}
