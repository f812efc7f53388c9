namespace Glo.Generators.Models;

/// <summary>An instance field by its name in metadata, which for a backing field is no identifier.</summary>
internal sealed record FieldModel(string Name, string Type, FieldAccess Access)
{
    /// <summary>Whether only a constructor or an initializer can assign it.</summary>
    public bool IsReadOnly { get; init; }
}

/// <summary>What C# allows on a field without an unsafe accessor.</summary>
internal enum FieldAccess
{
    None,
    Read,
    ReadWrite,
}
