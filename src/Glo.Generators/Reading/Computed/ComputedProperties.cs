using Glo.Generators.Diagnostics;
using Glo.Generators.Reading.Members;
using Glo.Generators.Reading.Types;

namespace Glo.Generators.Reading.Computed;

/// <summary>
/// Finds the properties whose getter can be written as an expression tree. Any other is passed over without a diagnostic,
/// because it may never be meant for a query.
/// </summary>
internal static class ComputedProperties
{
    private const int MaxSyntaxNodes = 500;

    public static EquatableArray<ComputedProperty> Of(INamedTypeSymbol type, Compilation compilation) =>
        [.. Read(type, type.GetMembers().OfType<IPropertySymbol>(), compilation)];

    /// <summary>
    /// Whether the property gets a computed handle. It is false for a property of another assembly, whose getter cannot be
    /// seen, and may be true for one that uses the output of another generator, which only analyzers see.
    /// </summary>
    public static bool IsReadable(IPropertySymbol property, Compilation compilation) =>
        property.IsIn(compilation) && property.ContainingType.StoredKind() is not null
        && Read(property.ContainingType, [property], compilation).Any();

    private static IEnumerable<ComputedProperty> Read(
        INamedTypeSymbol type, IEnumerable<IPropertySymbol> properties, Compilation compilation)
    {
        var candidates = properties.Where(IsCandidate).ToList();
        if (candidates.Count == 0 || DeclarationRules.Check(type, new Problems()) != Reach.Inside)
        {
            return [];
        }

        var stored = StateFinder.Find(type).Where(slot => slot.IsStored).SelectMany(QueryNames.Of).ToList();
        return candidates.Where(property => !stored.Contains(property.Name))
            .Select(property => Read(property, compilation))
            .OfType<ComputedProperty>();
    }

    private static bool IsCandidate(IPropertySymbol property) =>
        property is { IsStatic: false, IsIndexer: false, IsAbstract: false, RefKind: RefKind.None }
        && property.ExplicitInterfaceImplementations.IsEmpty && !property.IsGloOutput()
        && QueryNames.Result(property) is { } result && !result.DescendantNodes().Skip(MaxSyntaxNodes).Any();

    private static ComputedProperty? Read(IPropertySymbol property, Compilation compilation)
    {
        var result = QueryNames.Result(property)!;
        var model = compilation.GetSemanticModel(result.SyntaxTree);

        // The arrow or the return statement has the conversion to the property's type, which the expression lacks.
        if (BodyPrinter.ReturnedBy(model.GetOperation(result.Parent!)) is not { } value)
        {
            return null;
        }

        var names = new SymbolNames(compilation);
        var body = new BodyPrinter(names).Print(value);
        var signature = $"global::System.Func<{names.Of(property.ContainingType)}, {names.Of(property.Type)}>";
        var lambda = $"(global::System.Linq.Expressions.Expression<{signature}>)({BodyPrinter.Owner} => {body})";
        return !names.IsRejected && Rebinding.FindsAll(names.Members, lambda, model, result.SpanStart)
            ? new ComputedProperty(property.Name, lambda)
            : null;
    }
}
