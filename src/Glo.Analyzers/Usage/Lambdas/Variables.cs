using Glo.Generators.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage.Lambdas;

/// <summary>The parameters that stand for the object, or for an element of one of its collections.</summary>
internal sealed class Variables(IParameterSymbol root)
{
    private readonly HashSet<ISymbol> _all = new(SymbolEqualityComparer.Default) { root };

    public void Add(IParameterSymbol element) => _all.Add(element);

    public bool IsRoot(IOperation operation) => operation is IParameterReferenceOperation use && use.Parameter.IsSame(root);

    /// <summary>Whether a part is the same for all objects. The program evaluates it, so it may contain anything.</summary>
    public bool IsConstant(IOperation operation) =>
        operation.ConstantValue.HasValue
        || !operation.DescendantsAndSelf().OfType<IParameterReferenceOperation>().Any(use => _all.Contains(use.Parameter));
}
