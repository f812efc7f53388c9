using Glo.Common;
using Glo.Tests.Server;
using Npgsql;

namespace Glo.Tests.Postgres;

/// <summary>Gives each test a place on the shared PostgreSQL.</summary>
internal abstract class PostgresFixture : ServerFixture
{
    protected PostgresSchema Schema => field ??= Own(new PostgresSchema());

    protected int ServerPort => (int)Schema.Ask("select inet_server_port()")!;

    protected static List<Artist> Artists(string prefix, int count) =>
        [.. Enumerable.Range(0, count).Select(i => new Artist { Name = prefix + i })];

    protected GloDatabase Open(string settings = "", GloOptions? options = null) =>
        Own(GloPostgres.Connect($"{Schema.Location};{settings}", TestObjCreator.Instance, options));

    /// <summary>Holds up the statements that need a table, until the result is disposed.</summary>
    protected NpgsqlConnection Block(string table, string mode = "access exclusive")
    {
        var blocker = Own(new NpgsqlConnection($"{Schema.Location};Pooling=false"));
        blocker.Open();
        using var command = new NpgsqlCommand($"begin; lock {table} in {mode} mode", blocker);
        command.ExecuteNonQuery();
        return blocker;
    }

    /// <summary>Waits until so many statements with some text are waiting for a lock.</summary>
    protected void AwaitBlocked(string text, int count = 1) =>
        Eventually.Holds(() => Schema.Count($"wait_event_type = 'Lock' and query like '%{text}%'") == count);

    /// <summary>Makes a role that is dropped after the test, and returns its name.</summary>
    protected string NewRole(string attributes = "")
    {
        string role = $"role_{Guid.NewGuid():N}";
        Schema.Ask($"create role {role} login {attributes}");
        Own(new Cleanup(() => Schema.Ask($"drop owned by {role} cascade; drop role {role}")));
        return role;
    }
}
