namespace Glo.UpperSeam;

/// <summary>The schema that a program was compiled with, and its migrations.</summary>
internal sealed record ProgramSchema(string Text, IReadOnlyList<MigrationPlan> Migrations);

/// <summary>Where a database is: a folder, a server or PostgreSQL.</summary>
internal interface IBackend
{
    DatabaseAddress Address { get; }

    /// <summary>Opens the database for a program. Without one, it opens an existing database with its stored schema.</summary>
    /// <returns>The host, and the change that it waits for, if any.</returns>
    (IDatabaseHost Host, ISchemaChange? Change) Open(ProgramSchema? program, IDatabaseOptions options, Call call);

    /// <summary>Starts to fill a back end that holds no database yet.</summary>
    IRestore BeginRestore(RestorePlan plan, IDatabaseOptions options);
}
