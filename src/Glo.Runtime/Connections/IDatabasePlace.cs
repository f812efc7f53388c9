using Glo.Model;
using Glo.Threading;

namespace Glo.Connections;

/// <summary>Where a database is: a folder, a server or PostgreSQL.</summary>
internal interface IDatabasePlace
{
    DatabaseAddress Address { get; }

    /// <summary>
    /// Opens it for a program, or without a schema, for a tool that reads the stored one and makes no database.
    /// </summary>
    /// <returns>The host, and the change that it waits for, if any.</returns>
    (IDatabaseHost Host, ISchemaChange? Change) Open(string? schemaText, GloOptions options, Call call);

    /// <summary>Starts to fill a place that holds no database yet.</summary>
    IRestore BeginRestore(RestorePlan plan, GloOptions options);
}
