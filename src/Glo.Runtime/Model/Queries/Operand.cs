using System.Collections.Immutable;

namespace Glo.Model;

/// <summary>A value in a query.</summary>
internal abstract record Operand(StoredType Type)
{
    /// <summary>The type whose members come next, if any can.</summary>
    public virtual TypeSchema? Holder => Type.IsLazyCollection ? null : Type.NonNullable.Named;

    /// <summary>The type of the elements, if this is a list or a set.</summary>
    public StoredType? ElementType => Type.NonNullable switch
    {
        { IsLazyCollection: true } lazy => new StoredType(TypeKind.Ref) { Named = lazy.Named },
        { Kind: TypeKind.List or TypeKind.Set } collection => collection.Element,
        _ => null,
    };

    public bool HasLength => ElementType is not null
        || Type.NonNullable.Kind is TypeKind.String or TypeKind.Bytes or TypeKind.Map or TypeKind.Grid or TypeKind.Blob;

    /// <summary>A path that stands for this value, and can go on from it.</summary>
    public MemberPath AsPath() => this is MemberPath { IsPlain: true } path ? path : new(Type, 0, []) { Origin = this };
}

/// <summary>
/// A value reached from a variable through embedded values and references. It is null if anything on the way is, or is of a
/// class without the member.
/// </summary>
/// <param name="Type">The type of the value.</param>
/// <param name="Scope">The number of the variable: 0 for the object, and others for elements, group keys and aggregates.</param>
/// <param name="Members">The steps. Without any, it is the variable itself.</param>
internal sealed record MemberPath(StoredType Type, int Scope, ImmutableArray<MemberSchema> Members) : Operand(Type)
{
    /// <summary>The value that the path starts from, if that is no variable.</summary>
    public Operand? Origin { get; init; }

    /// <summary>Whether it stands for the length of the text or collection that it leads to.</summary>
    public bool IsLength { get; init; }

    /// <summary>Whether the value is converted to <see cref="Operand.Type"/>, such as an integer compared with 2.5.</summary>
    public bool IsConverted { get; init; }

    public bool IsNarrowed { get; private init; }

    /// <summary>The steps that do not simply read the stored member, in their order.</summary>
    public ImmutableArray<Detour> Detours { get; private init; } = [];

    public bool IsPlain => !IsLength && !IsConverted;

    /// <summary>Whether it starts from the query's own object.</summary>
    public bool IsFromRoot => Scope == 0 && Origin is null;

    /// <summary>Whether it is the query's own object.</summary>
    public bool IsRoot => IsFromRoot && Members.IsEmpty;

    private string? StartName => Origin?.ToString() ?? (Scope > 0 ? "element" : Members.IsEmpty ? "ObjId" : null);

    public static MemberPath To(ClassSchema root) => new(new StoredType(TypeKind.Ref) { Named = root }, 0, []);

    public MemberPath Then(MemberSchema member) =>
        new(member.Type, Scope, Members.Add(member)) { Detours = Detours, Origin = Origin };

    public MemberPath With(Detour detour) => this with { Detours = Detours.Add(detour) };

    public MemberPath WithoutDetours() => this with { Detours = [] };

    /// <summary>The same reference, but null unless its target is of a subclass, as with C#'s <c>as</c>.</summary>
    public MemberPath Narrowed(ClassSchema subclass) =>
        subclass == Holder ? this : this with { Type = new StoredType(TypeKind.Ref) { Named = subclass }, IsNarrowed = true };

    public MemberPath ToLength() => this with { Type = StoredType.Of(TypeKind.Int64), IsLength = true };

    public MemberPath ConvertedTo(TypeKind kind) => this with { Type = StoredType.Of(kind), IsConverted = true };

    public override string ToString() =>
        string.Join(
            '.', Members.Select(member => member.Name).Prepend(StartName).Append(IsLength ? "Length" : null).OfType<string>())
        + (Detours.Sum(detour => detour.Computed.Count) is > 0 and var count ? $" ({count} computed in memory)" : "");
}
