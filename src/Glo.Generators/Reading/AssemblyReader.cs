using Microsoft.CodeAnalysis.CSharp;

namespace Glo.Generators.Reading;

internal static class AssemblyReader
{
    private const string RuntimeAssembly = "Glo.Runtime";

    public static AssemblyModel Read(Compilation compilation) => new(
        compilation.Assembly.Name,
        DefaultSchema(compilation.Assembly),
        compilation.Assembly.Attribute(GloAttributes.GloSchema)?.Argument<string>("Description"),
        [.. ReferencesThatUseGlo(compilation).SelectMany(Exports)]);

    public static string DefaultSchema(IAssemblySymbol assembly) =>
        assembly.Attribute(GloAttributes.GloSchema)?.Argument<string>(0) ?? GeneratedNames.ToIdentifier(assembly.Name);

    public static bool IsValidName(string name) => SyntaxFacts.IsValidIdentifier(name);

    public static string ExportedSections(INamedTypeSymbol type)
    {
        var id = type.Id();
        return type.ContainingAssembly.GetAttributes()
            .FirstOrDefault(export => export.Argument<string>(0) == id && export.Is(GloAttributes.StoredType))
            ?.Argument<string>(2) ?? "";
    }

    // Decoding the attributes of every framework assembly would cost more than all the rest.
    public static IEnumerable<IAssemblySymbol> ReferencesThatUseGlo(Compilation compilation) =>
        compilation.SourceModule.ReferencedAssemblySymbols.Where(assembly =>
            assembly.Modules.Any(module => module.ReferencedAssemblies.Any(reference => reference.Name == RuntimeAssembly)));

    public static IEnumerable<SchemaEntry> Exports(IAssemblySymbol assembly) =>
        assembly.Attributes(GloAttributes.StoredType).Select(export => new SchemaEntry
        {
            Id = export.Argument<string>(0) ?? "",
            Assembly = assembly.Name,
            StoredName = export.Argument<string>(1) ?? "",
            Sections = export.Argument<string>(2) ?? "",
            Uses = [.. export.Strings(3)],
            Schema = export.Argument<string>(nameof(SchemaEntry.Schema)),
            ClassId = export.Argument<int>(nameof(SchemaEntry.ClassId)),
            BaseName = export.Argument<string>(nameof(SchemaEntry.BaseName)),
            IsAbstract = export.Argument<bool>(nameof(SchemaEntry.IsAbstract)),
            Description = export.Argument<string>(nameof(SchemaEntry.Description)),
        });
}
