namespace Glo.Generators.Models;

/// <summary>What an assembly tells the runtime about the classes of the assemblies that it links together.</summary>
/// <param name="Classes">All classes that the assembly can see.</param>
/// <param name="Extended">The referenced schemas that have subclasses in further assemblies, with those subclasses added.</param>
internal sealed record LinkModel(EquatableArray<LinkedClasses> Classes, EquatableArray<SchemaModel> Extended);

/// <summary>The stored names of the classes that one assembly has in one schema.</summary>
internal sealed record LinkedClasses(string Assembly, string Schema, EquatableArray<string> Names);
