using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage.Lambdas;

/// <summary>The parameters that stand for a row, or for an element of one of its collections.</summary>
internal sealed class Variables(IEnumerable<IParameterSymbol> rows)
{
    private readonly HashSet<ISymbol> _all = new(rows, SymbolEqualityComparer.Default);

    public void Add(IEnumerable<IParameterSymbol> elements) => _all.UnionWith(elements);

    /// <summary>Whether a part is the same for all rows. The program evaluates it, so it may contain anything.</summary>
    public bool IsConstant(IOperation operation) => !operation.DescendantsAndSelf().OfType<IParameterReferenceOperation>()
        .Any(use => _all.Contains(use.Parameter) && !IsOnlyNamed(use));

    private static bool IsOnlyNamed(IOperation use) =>
        use.Parent is INameOfOperation || (use.Parent is IMemberReferenceOperation access && IsOnlyNamed(access));
}
