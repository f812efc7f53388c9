namespace Glo.Generators.Models;

/// <summary>A property whose getter a query can read.</summary>
/// <param name="Name">The name in C#.</param>
/// <param name="Lambda">The getter as an expression tree, in C# that needs no usings.</param>
internal sealed record ComputedProperty(string Name, string Lambda);
