using Glo.Common;

namespace Glo.Postgres;

/// <summary>Finds Glo's tables, or makes them.</summary>
internal static class Installation
{
    private const int Format = 1;
    private const int OldestPostgres = 14;

    /// <summary>The advisory lock under which tables are made: "Glo" in ASCII.</summary>
    public const long MakingTables = 0x47_6C_6F;

    private static readonly string[] Scripts = ["tables.sql", "claims.sql", "commits.sql", "replication.sql", "additions.sql"];

    public static (DatabaseIdentity Identity, long Epoch, string Channel) Open(Pool pool, bool creates)
    {
        using var connection = pool.Open();
        if (connection.Inner.PostgreSqlVersion.Major < OldestPostgres)
        {
            throw new GloException(
                $"Glo needs PostgreSQL {OldestPostgres} or later, and this is {connection.Inner.PostgreSqlVersion}.");
        }

        if (!IsThere(pool, connection))
        {
            Create(pool, creates ? connection : throw new GloException(
                "This PostgreSQL database has no Glo tables in its first schema. Check the database and the search path."));
        }

        (DatabaseIdentity, long, string) found = default;
        int format = 0;
        pool.Run(
            connection, new Statement("select format from glo_meta") { OnRow = row => format = row.GetInt32(0) });
        pool.Run(connection, format == Format
            ? new Statement("select id, epoch, 'glo_' || glo_space() from glo_meta")
            {
                OnRow = row => found = (new DatabaseIdentity(row.GetGuid(0)), row.GetInt64(1), row.GetString(2)),
            }
            : throw new GloException($"The tables are of format {format}, and this Glo knows up to {Format}. Update Glo."));
        return found;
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

    private static bool IsThere(Pool pool, Connection connection)
    {
        bool isThere = false;
        pool.Run(connection, new Statement(
            "select from pg_tables where tablename = 'glo_meta' and schemaname = coalesce((parse_ident(nullif($1, '')))[1], "
            + "current_schema())",
            SchemaOf(pool) ?? "")
        {
            OnRow = _ => isThere = true,
        });
        return isThere;
    }

    private static string? SchemaOf(Pool pool) =>
        pool.Schema is { Length: > 0 } schema && !schema.Contains('$', StringComparison.Ordinal) ? schema : null;

    private static void Create(Pool pool, Connection connection)
    {
        string? missing = null;
        pool.Run(
            connection, Statement.Begin(), new Statement("select pg_advisory_xact_lock($1)", MakingTables),
            new Statement(
                "select name from (select (parse_ident(nullif($1, '')))[1]) s (name) "
                + "where name is not null and not exists (select from pg_namespace where nspname = name)",
                SchemaOf(pool) ?? "")
            {
                OnRow = row => missing = row.GetString(0),
            });
        if (!IsThere(pool, connection))
        {
            string schema = missing is null ? "" : $"create schema {Quoted(missing)};";
            pool.Run(connection, Script(schema + string.Concat(Scripts.Select(Read))));
        }

        pool.Run(connection, Statement.Commit());
    }
}
