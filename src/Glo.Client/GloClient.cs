using Glo.Client;

namespace Glo;

/// <summary>Opens databases that a GloServer serves.</summary>
public static class GloClient
{
    /// <summary>Connects to a database. With an admin token, this also creates it or changes its schema, if need be.</summary>
    /// <param name="url">
    /// The server and the database, such as <c>http://127.0.0.1:4000/Music</c>. Beyond loopback, <c>https</c>.
    /// </param>
    /// <param name="creator">The program's schema, such as <c>MusicObjCreator.Instance</c>.</param>
    /// <param name="options">Settings other than the defaults, such as <see cref="GloOptions.Token"/>.</param>
    /// <exception cref="ConnectionException">The server cannot be reached.</exception>
    /// <exception cref="AccessDeniedException">The token is missing, wrong or too weak.</exception>
    /// <exception cref="SchemaMismatchException">The program's classes would lose or reinterpret stored data.</exception>
    /// <exception cref="GloException">The URL is not valid, or the server has no such database.</exception>
    public static GloDatabase Connect(string url, ObjCreator creator, GloOptions? options = null) =>
        GloDatabase.Open(new ServerBackend(url), creator, options, CancellationToken.None);

    /// <inheritdoc cref="Connect"/>
    public static ValueTask<GloDatabase> ConnectAsync(
        string url, ObjCreator creator, GloOptions? options = null, CancellationToken cancellationToken = default) =>
        GloDatabase.OpenAsync(new ServerBackend(url), creator, options, cancellationToken);
}
