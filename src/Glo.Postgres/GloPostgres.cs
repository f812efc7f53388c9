using Glo.Postgres;

namespace Glo;

/// <summary>Opens databases that live in PostgreSQL, which any number of processes can share.</summary>
public static class GloPostgres
{
    /// <summary>Connects to a database, and makes its tables or changes its schema if need be.</summary>
    /// <param name="connectionString">
    /// Npgsql's connection string, or a <c>postgresql://</c> URL. It may name several hosts.
    /// </param>
    /// <param name="creator">The program's schema, such as <c>MusicObjCreator.Instance</c>.</param>
    /// <param name="options">Settings other than the defaults.</param>
    /// <exception cref="ConnectionException">PostgreSQL cannot be reached.</exception>
    /// <exception cref="AccessDeniedException">The user, the password or a privilege is wrong or missing.</exception>
    /// <exception cref="SchemaMismatchException">The program's classes would lose or reinterpret stored data.</exception>
    /// <exception cref="GloException">The connection string is not valid, or the tables are of a newer format.</exception>
    public static GloDatabase Connect(string connectionString, ObjCreator creator, GloOptions? options = null) =>
        GloDatabase.Open(new PostgresPlace(connectionString), creator, options, CancellationToken.None);

    /// <inheritdoc cref="Connect"/>
    public static ValueTask<GloDatabase> ConnectAsync(
        string connectionString, ObjCreator creator, GloOptions? options = null, CancellationToken cancellationToken = default) =>
        GloDatabase.OpenAsync(new PostgresPlace(connectionString), creator, options, cancellationToken);
}
