namespace Glo.Model;

/// <summary>A stored member. Subclasses share the instance of the type that declares it.</summary>
internal sealed class MemberSchema
{
    /// <summary>The id that the database gave it, which stays the same in every later schema.</summary>
    public required int Id { get; init; }

    public required TypeSchema DeclaringType { get; init; }

    public required string Name { get; init; }

    /// <summary>Its name, then its former ones.</summary>
    public required string[] Names { get; init; }

    public required StoredType Type { get; init; }

    /// <summary>Its index in <see cref="TypeSchema.Members"/>.</summary>
    public required int Position { get; init; }

    public bool AdmitsNull { get; init; }

    public bool IsDependent { get; init; }

    /// <summary>Null if the member does not say, so that the rule of the member around it holds.</summary>
    public DeleteRule? OnDelete { get; init; }

    public string? Default { get; init; }

    /// <summary>For a lazy collection, the table of its entries.</summary>
    public TableId EntriesTable { get; init; }

    /// <summary>The kinds of reference that can occur anywhere within the member.</summary>
    public ReferenceKind[] References { get; set; } = [];

    /// <summary>For a class's member that holds references, the index from their targets to its objects.</summary>
    public IndexSchema? ReferenceIndex { get; set; }

    public bool MayOwn => Array.Exists(References, reference => reference.IsDependent);

    public override string ToString() => $"{DeclaringType.Name}.{Name}";
}

/// <summary>How a reference behaves, by its type and by the members that it lies within.</summary>
internal readonly record struct ReferenceKind(ClassSchema Target, bool IsLazy, bool IsDependent, DeleteRule OnDelete)
{
    /// <summary>What holds for the references within a member, given what holds around it.</summary>
    public ReferenceKind Within(MemberSchema member) =>
        this with { IsDependent = IsDependent || member.IsDependent, OnDelete = member.OnDelete ?? OnDelete };

    public ReferenceKind Of(StoredType reference) =>
        this with { Target = (ClassSchema)reference.Named!, IsLazy = reference.Kind != TypeKind.Ref };
}
