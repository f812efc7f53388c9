using Glo.LowerSeam;
using Glo.Model;

namespace Glo.Engine;

/// <summary>A change from one schema to the next. A new database has no schema before, and runs no migration.</summary>
internal sealed record SchemaStep(RecordFormat? From, RecordFormat To, string[] Migrations, Action<Overlay> WriteCatalog)
{
    /// <summary>
    /// The formats of the migrations before the last. They differ from <see cref="To"/> only in ids, and share its layout
    /// number: a class that differs between two stages has all its records written again, so the catalog needs only the last.
    /// </summary>
    public RecordFormat[] EarlierStages { get; init; } = [];

    /// <inheritdoc cref="RecordConverter.Predecessors"/>
    public IReadOnlyDictionary<MemberSchema, MemberSchema>? Predecessors { get; init; }
}
