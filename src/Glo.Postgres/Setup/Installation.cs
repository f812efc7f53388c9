namespace Glo.Postgres;

/// <summary>Finds Glo's tables, or makes them.</summary>
internal static class Installation
{
    private const int Format = 1;
    private const int MinPostgres = 14;

    /// <summary>The advisory lock under which tables are made: "Glo" in ASCII.</summary>
    public const long LockKey = 0x47_6C_6F;

    private static readonly string[] Scripts = ["tables.sql", "claims.sql", "commits.sql", "replication.sql", "additions.sql"];

    public static (DatabaseIdentity Identity, long Epoch, string Channel) Open(Pool pool, string? schema, bool creates)
    {
        using var connection = pool.Open();
        if (connection.Inner.PostgreSqlVersion is { Major: < MinPostgres } version)
        {
            throw new GloException($"Glo needs PostgreSQL {MinPostgres} or later, and this is {version}.");
        }

        // An empty name stands for the current schema. Only PostgreSQL can resolve one such as $user.
        schema = schema is null || schema.Contains('$', StringComparison.Ordinal) ? "" : schema;
        if (!HasTables(pool, connection, schema))
        {
            if (!creates)
            {
                throw new GloException(
                    "This PostgreSQL database has no Glo tables in its first schema. Check the database and the search path.");
            }

            Create(pool, connection, schema);
        }

        int format = pool.Query(connection, new("select format from glo_meta"), row => row.GetInt32(0));
        if (format != Format)
        {
            throw new GloException($"The tables are of format {format}, and this Glo knows up to {Format}. Update Glo.");
        }

        var meta = new Statement("select id, epoch, 'glo_' || glo_space() from glo_meta");
        return pool.Query(connection, meta, row => (new DatabaseIdentity(row.GetGuid(0)), row.GetInt64(1), row.GetString(2)));
    }

    public static string Quoted(string name) => $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    public static string Read(string script)
    {
        using var reader = new StreamReader(typeof(Installation).Assembly.GetManifestResourceStream(script)!);
        return reader.ReadToEnd();
    }

    /// <summary>Runs SQL as one statement, so that its parts are not each prepared and kept. It needs a transaction.</summary>
    public static Statement[] Script(string sql) =>
        [new("select set_config('glo.script', $1, true)", sql), new("do $$ begin execute current_setting('glo.script'); end $$")];

    private static bool HasTables(Pool pool, Connection connection, string schema)
    {
        const string Sql = "select from pg_tables where tablename = 'glo_meta' "
            + "and schemaname = coalesce((parse_ident(nullif($1, '')))[1], current_schema())";
        return pool.Query(connection, new(Sql, schema), _ => true);
    }

    private static void Create(Pool pool, Connection connection, string schema)
    {
        const string MissingSchema = "select name from (select (parse_ident(nullif($1, '')))[1]) s (name) "
            + "where name is not null and not exists (select from pg_namespace where nspname = name)";
        string prefix = "";
        pool.Run(
            connection, Statement.Begin(), new Statement("select pg_advisory_xact_lock($1)", LockKey),
            new Statement(MissingSchema, schema) { OnRow = row => prefix = $"create schema {Quoted(row.GetString(0))};" });
        if (!HasTables(pool, connection, schema))
        {
            pool.Run(connection, Script(prefix + string.Concat(Scripts.Select(Read))));
        }

        pool.Run(connection, Statement.Commit());
    }
}
