using Glo.Generators.Diagnostics;
using Glo.Generators.Reading;
using Glo.Generators.Reading.Computed;
using Glo.Generators.Reading.Members;
using Glo.Generators.Reading.Types;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Glo.Generators.Caching;

/// <summary>The stored types marked in one file, and the positions of the files whose members went into them.</summary>
internal sealed record FileReading(EquatableArray<StoredType> Types, int[] Inputs);

/// <summary>Reads the stored types of a compilation, a file at a time.</summary>
internal sealed class FileReader(Compilation compilation, HashSet<string> attributeNames, CancellationToken cancellation)
{
    private readonly Dictionary<SyntaxTree, int> _positions = compilation.SyntaxTrees
        .Select((tree, position) => (tree, position))
        .ToDictionary(file => file.tree, file => file.position);

    /// <summary>The names that may mean [Persistent] or [Embedded], so that no other attribute needs to be bound.</summary>
    public static HashSet<string> AttributeNames(Compilation compilation)
    {
        var aliases = compilation.SyntaxTrees
            .SelectMany(tree => tree.GetRoot()
                .DescendantNodes(node => node is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax))
            .OfType<UsingDirectiveSyntax>()
            .Select(directive => directive.Alias?.Name.Identifier.ValueText)
            .OfType<string>();
        return [GloAttributes.Persistent, GloAttributes.Embedded, .. aliases];
    }

    /// <param name="tree">The file.</param>
    /// <param name="sameGetters">An earlier reading of it whose computed properties still hold.</param>
    public FileReading Read(SyntaxTree tree, FileReading? sameGetters = null)
    {
        var types = new List<StoredType>();
        var inputs = new HashSet<int>();
        foreach (var type in MarkedTypes(tree))
        {
            cancellation.ThrowIfCancellationRequested();
            var catalog = new MemberCatalog(compilation);
            var stored = TypeReader.Read(type, catalog, compilation, new Problems());
            var earlier = sameGetters?.Types.FirstOrDefault(other => other.Model.Name == stored.Model.Name);
            var computed = earlier?.Model.Computed ?? ComputedProperties.Of(type, compilation);
            types.Add(stored with { Model = stored.Model with { Computed = computed } });
            inputs.UnionWith(catalog.SourceTypes.SelectMany(read => read.SelfAndAncestors()).SelectMany(Files));
        }

        return new FileReading([.. types], [.. inputs]);
    }

    // In an editor, the types of a referenced project have syntax too. A change there comes as a new reference.
    private IEnumerable<int> Files(INamedTypeSymbol type) =>
        type.DeclaringSyntaxReferences.Select(part => part.SyntaxTree)
            .Where(_positions.ContainsKey)
            .Select(tree => _positions[tree]);

    // A type that is marked twice, which is an error, is read once all the same.
    private IEnumerable<INamedTypeSymbol> MarkedTypes(SyntaxTree tree)
    {
        var model = new Lazy<SemanticModel>(() => compilation.GetSemanticModel(tree));
        return Declarations.Of(tree).OfType<TypeDeclarationSyntax>()
            .Where(declaration => declaration.AttributeLists.Any(list => list.Attributes.Any(MayBeMark)))
            .Select(declaration => model.Value.GetDeclaredSymbol(declaration, cancellation))
            .OfType<INamedTypeSymbol>()
            .Where(type => type.TypeKind is TypeKind.Class or TypeKind.Struct)
            .Where(type => type.StoredAttribute()?.ApplicationSyntaxReference?.SyntaxTree == tree)
            .Distinct<INamedTypeSymbol>(SymbolEqualityComparer.Default);
    }

    private bool MayBeMark(AttributeSyntax attribute)
    {
        var name = attribute.Name.GetLastToken().ValueText;
        return attributeNames.Contains(name) || attributeNames.Contains(name + nameof(Attribute));
    }
}
