using System.Collections.Immutable;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage.Oql;

/// <summary>A call of a selection's method that takes OQL.</summary>
/// <param name="Class">The class whose members the text names.</param>
/// <param name="Text">The OQL.</param>
/// <param name="Arguments">The values of the parameters, unless they come as one array.</param>
internal sealed record OqlCall(ITypeSymbol Class, IOperation Text, ImmutableArray<IOperation>? Arguments)
{
    public static OqlCall? From(IInvocationOperation call) =>
        call.ArgumentAt(0) is { Parameter.Name: "oql" } text
        && call.TargetMethod.ContainingType.SelectedType() is { } selected
            ? new OqlCall(selected, text.Value, Listed(call.ArgumentAt(1)))
            : null;

    private static ImmutableArray<IOperation>? Listed(IArgumentOperation? arguments) =>
        arguments is { ArgumentKind: ArgumentKind.ParamArray, Value: IArrayCreationOperation { Initializer: { } list } }
            ? list.ElementValues
            : null;
}
