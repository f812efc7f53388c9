namespace Glo.Generators.Models;

/// <summary>A member that overrides or hides an inherited one, or implements that of an interface explicitly.</summary>
internal sealed record Redeclaration(string Name, bool IsOverride);
