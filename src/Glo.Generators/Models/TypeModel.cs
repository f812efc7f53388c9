namespace Glo.Generators.Models;

/// <summary>All that the generated code of one persistent class or embedded type depends on.</summary>
internal sealed record TypeModel
{
    public required TypeName Name { get; init; }

    public required StoredKind Kind { get; init; }

    public required string StoredName { get; init; }

    public required Reach Reach { get; init; }

    public required bool IsAbstract { get; init; }

    public required bool IsSealed { get; init; }

    public required bool IsValueType { get; init; }

    /// <summary>The nearest base class that has generated code of the same kind.</summary>
    public required string? BaseType { get; init; }

    /// <summary>Base classes from reference assemblies, whose private fields only the running program can see.</summary>
    public required EquatableArray<string> OpaqueBases { get; init; }

    /// <summary>The statement that raises PropertyChanged, if the type has one.</summary>
    public string? Notifier { get; init; }

    public required OnLoadedHook OnLoaded { get; init; }

    public required EquatableArray<MemberModel> Members { get; init; }

    public required EquatableArray<Redeclaration> Redeclarations { get; init; }

    /// <summary>Read apart from the rest, and only by the generator, because it takes binding the getters.</summary>
    public EquatableArray<ComputedProperty> Computed { get; init; } = [];

    public required EquatableArray<InitializerGroup> Initializers { get; init; }

    public required EquatableArray<IndexModel> Indexes { get; init; }

    /// <summary>Why the type cannot be stored. Its generated code then compiles, and throws this.</summary>
    public required string? Problem { get; init; }
}

/// <summary>What generated code can do with a type.</summary>
internal enum Reach
{
    /// <summary>Nothing: the type is generic, file-local or static, say.</summary>
    None,

    /// <summary>Name it, but not add to it.</summary>
    Outside,

    /// <summary>Add a part to it.</summary>
    Inside,
}

internal readonly record struct OnLoadedHook(bool IsDeclared, bool IsImplemented);
