using System.Diagnostics.CodeAnalysis;
using Glo.Postgres;

namespace Glo;

/// <summary>Opens databases that live in PostgreSQL, which any number of processes can share.</summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The first parameters tell the overloads apart.")]
public static class GloPostgres
{
    /// <summary>Connects to a database, and makes its tables or changes its schema if need be.</summary>
    /// <param name="connectionString">
    /// Npgsql's or libpq's connection string, or a <c>postgresql://</c> URL. It may name several hosts.
    /// </param>
    /// <param name="creator">The program's schema, such as <c>MusicObjCreator.Instance</c>.</param>
    /// <param name="options">Settings other than the defaults.</param>
    /// <exception cref="ConnectionException">PostgreSQL cannot be reached.</exception>
    /// <exception cref="AccessDeniedException">The user, the password or a privilege is wrong or missing.</exception>
    /// <exception cref="SchemaMismatchException">The program's classes would lose or reinterpret stored data.</exception>
    /// <exception cref="GloException">The connection string is not valid, or the tables are of a newer format.</exception>
    public static GloDatabase Connect(string connectionString, ObjCreator creator, GloOptions? options = null) =>
        GloDatabase.Open(new PostgresBackend(connectionString), creator, options, CancellationToken.None);

    /// <inheritdoc cref="Connect(string, ObjCreator, GloOptions?)"/>
    public static ValueTask<GloDatabase> ConnectAsync(
        string connectionString, ObjCreator creator, GloOptions? options = null, CancellationToken cancellationToken = default) =>
        GloDatabase.OpenAsync(new PostgresBackend(connectionString), creator, options, cancellationToken);

    /// <summary>
    /// Connects through the program's own data source, which must outlive the database. Glo borrows connections from it, and
    /// gives them back with their settings as they were.
    /// </summary>
    /// <param name="dataSource">The data source. It should have <c>Max Auto Prepare=128</c>, for speed.</param>
    /// <param name="creator">The program's schema, such as <c>MusicObjCreator.Instance</c>.</param>
    /// <param name="options">Settings other than the defaults.</param>
    /// <exception cref="ConnectionException">PostgreSQL cannot be reached.</exception>
    /// <exception cref="AccessDeniedException">The user, the password or a privilege is wrong or missing.</exception>
    /// <exception cref="SchemaMismatchException">The program's classes would lose or reinterpret stored data.</exception>
    /// <exception cref="GloException">The data source multiplexes, or allows fewer than five connections.</exception>
    public static GloDatabase Connect(NpgsqlDataSource dataSource, ObjCreator creator, GloOptions? options = null) =>
        GloDatabase.Open(new PostgresBackend(dataSource), creator, options, CancellationToken.None);

    /// <inheritdoc cref="Connect(NpgsqlDataSource, ObjCreator, GloOptions?)"/>
    public static ValueTask<GloDatabase> ConnectAsync(
        NpgsqlDataSource dataSource, ObjCreator creator, GloOptions? options = null,
        CancellationToken cancellationToken = default) =>
        GloDatabase.OpenAsync(new PostgresBackend(dataSource), creator, options, cancellationToken);

    /// <summary>
    /// Has Glo call an action on the builder of each data source that it makes, for example to give it a password provider.
    /// </summary>
    /// <param name="options">The options, which may also be those of <c>AddGlo</c>, DB.ini or a GloServer.</param>
    /// <param name="configure">Is called once for each host of the location.</param>
    /// <returns>The same options.</returns>
    public static GloOptions ConfigureNpgsql(this GloOptions options, Action<NpgsqlSlimDataSourceBuilder> configure)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(configure);
        options.BackendSettings = (options.BackendSettings as Action<NpgsqlSlimDataSourceBuilder>) + configure;
        return options;
    }
}
