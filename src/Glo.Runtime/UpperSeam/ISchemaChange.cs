using Glo.Model;

namespace Glo.UpperSeam;

/// <summary>What the database needs to know of a migration: its name, and the members and types that it gives up.</summary>
internal sealed record MigrationPlan(string Name, IReadOnlyCollection<string> Discarded);

/// <summary>A prepared schema change that waits for its migrations to run. It commits with its connection.</summary>
internal interface ISchemaChange
{
    /// <summary>The migrations that the database has not had.</summary>
    IReadOnlyList<string> Migrations { get; }

    /// <summary>Null for a new database.</summary>
    DatabaseSchema? OldSchema { get; }

    /// <summary>The schema under which each migration runs, or only one if the backend cannot run them in stages.</summary>
    IReadOnlyList<CatalogEntry> Stages { get; }

    /// <summary>The database as it will be. Disposing it without a commit gives the change up.</summary>
    IConnection New { get; }

    /// <summary>The database as it was. Nothing else is committed while the change lasts.</summary>
    IReadConnection OpenOld();

    /// <summary>Deletes the dependents that have lost their owner, as a commit would.</summary>
    ValueTask DeleteOrphansAsync(Call call);

    /// <summary>Applies the discards of the next migration, and gives the connection its stage.</summary>
    ValueTask AdvanceAsync(Call call);
}
