using System.Collections.Immutable;

namespace Glo.Model;

/// <summary>Rows within a query, which may depend on the variables around them.</summary>
internal sealed record Sequence(Source Source, ImmutableArray<Step> Steps)
{
    public override string ToString() => Source.ToString();
}

/// <summary>Where the rows of a sequence come from.</summary>
internal abstract record Source;

/// <summary>The results of a query that has its own variables.</summary>
internal sealed record ObjectSource(int Scope, Query Query) : Source
{
    public override string ToString() => Query.Class.Name;
}

/// <summary>The entries of some collections of the same length, side by side.</summary>
internal sealed record ElementSource(IReadOnlyList<ElementVariable> Variables) : Source
{
    public override string ToString() => $"{Variables[0].Collection}";
}

/// <summary>glo.proto has the same numbers.</summary>
internal enum EntryPart
{
    Value,
    Key,
    Position,
}

internal sealed record ElementVariable(int Scope, Operand Collection, EntryPart Part = EntryPart.Value)
{
    /// <summary>Null if the collection has no such part.</summary>
    public StoredType? Type => (Part, Collection.Type.NonNullable) switch
    {
        (EntryPart.Value, { Kind: TypeKind.Map } map) => map.Element,
        (EntryPart.Value, _) => Collection.ElementType,
        (EntryPart.Key, var map) => map.Key,
        (_, var type) => Collection.ElementType is null && type.Key is null ? null : StoredType.Of(TypeKind.Int32),
    };
}

/// <summary>One value from the rows of a sequence. It is null if they come from a collection that is null.</summary>
internal sealed record Subquery(Sequence Rows, Aggregation Aggregation) : Operand(Aggregation.Type)
{
    /// <summary>What it means if there is no row.</summary>
    public Fault IfEmpty { get; init; }

    public override string ToString() => $"{Aggregation} of {Rows}";
}
