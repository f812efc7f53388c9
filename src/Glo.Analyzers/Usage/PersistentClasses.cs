using Glo.Generators.Reading;

namespace Glo.Analyzers.Usage;

/// <summary>The persistent classes that a project can see. They are only looked for once some code seems wrong.</summary>
internal sealed class PersistentClasses(Compilation compilation)
{
    private readonly Lazy<List<INamedTypeSymbol>> _all = new(() =>
    [
        .. AssemblyReader.ReferencesThatUseGlo(compilation).Prepend(compilation.Assembly)
            .SelectMany(assembly => TypesIn(assembly.GlobalNamespace))
            .Where(type => type.StoredKind() == StoredKind.Persistent),
    ]);

    public IReadOnlyList<INamedTypeSymbol> All => _all.Value;

    public IEnumerable<INamedTypeSymbol> AssignableTo(ITypeSymbol type) =>
        All.Where(candidate => compilation.HasImplicitConversion(candidate, type));

    private static IEnumerable<INamedTypeSymbol> TypesIn(INamespaceOrTypeSymbol container) =>
        container.GetMembers().OfType<INamespaceOrTypeSymbol>().SelectMany(TypesIn).Concat(container.GetTypeMembers());
}
