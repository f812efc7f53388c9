namespace Glo.Tests;

/// <summary>A place for one Glo database on the shared PostgreSQL. Without one, the test is skipped.</summary>
internal sealed class PostgresSchema : IDisposable
{
    private readonly string _server = PostgresCluster.Shared ?? Skip();

    public string Name { get; } = $"test_{Guid.NewGuid():N}";

    public string Location => $"{_server};Search Path={Name};Application Name={Name}";

    public static string Skip() =>
        throw new IgnoreException("Install PostgreSQL, or set GLO_TEST_POSTGRES to the connection string of a throwaway one.");

    /// <summary>For a test that cannot use the shared server. Without PostgreSQL's programs, the test is skipped.</summary>
    public static PostgresCluster StartOwnServer(params string[] settings) => PostgresCluster.Programs is null
        ? throw new IgnoreException("This needs PostgreSQL installed here.")
        : PostgresCluster.Create(settings);

    public object? Ask(string sql) => PostgresCluster.Ask($"{_server};Search Path={Name}", sql);

    /// <summary>How many of the connections to this place meet a condition on pg_stat_activity.</summary>
    public long Count(string condition) =>
        (long)Ask($"select count(*) from pg_stat_activity where application_name = '{Name}' and {condition}")!;

    public void Dispose() => PostgresCluster.Ask(_server, $"drop schema if exists {Name} cascade");
}

[SetUpFixture]
internal sealed class SharedPostgres
{
    [OneTimeTearDown]
    public void Stop() => PostgresCluster.StopShared();
}
