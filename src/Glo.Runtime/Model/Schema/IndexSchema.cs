namespace Glo.Model;

/// <summary>An index. It spans the class that declares it and its subclasses.</summary>
internal sealed class IndexSchema(ClassSchema declaringClass, string name, IndexPart[] parts, TableId table)
{
    public ClassSchema Class { get; } = declaringClass;

    public string Name { get; } = name;

    public IndexPart[] Parts { get; } = parts;

    public TableId Table { get; set; } = table;

    /// <summary>The same for two indexes of a database's schemas that have the same entries.</summary>
    public required string Keys { get; init; }

    public bool IsUnique { get; init; }

    public bool IgnoresCase { get; init; }

    /// <summary>Whether an object can have other than exactly one key.</summary>
    public bool IsMultiValued { get; } = Array.Exists(parts, part => part.IsMultiValued);

    /// <summary>Whether the keys are the targets of all references within one member.</summary>
    public bool IsOfReferences => Parts[0].Path[0].ReferenceIndex == this;

    /// <summary>Whether the keys come from a lazy collection's entries rather than from records.</summary>
    public bool IsOfLazyCollection => Parts[0].Path[0].Type.IsLazyCollection;

    /// <summary>Whether a newer program has dropped or changed it, so that its table is no longer maintained.</summary>
    public bool IsDropped { get; set; }

    /// <exception cref="SchemaMismatchException">The index is no longer maintained.</exception>
    public IndexSchema Usable => IsDropped ? throw Dropped(ToString()) : this;

    public static SchemaMismatchException Dropped(string name) =>
        new($"A newer program has dropped or changed the index {name}. Use Where instead, or update this program.");

    public override string ToString() => $"{Class.Name}.{Name}";
}

/// <summary>A part of an index's key.</summary>
/// <param name="Path">A member of the class, then members of the embedded values on the way.</param>
/// <param name="KeyType">The type of the values at its end, without the collections around it.</param>
/// <param name="IsMultiValued">Whether the path passes through a collection.</param>
internal sealed record IndexPart(MemberSchema[] Path, StoredType KeyType, bool IsMultiValued);
