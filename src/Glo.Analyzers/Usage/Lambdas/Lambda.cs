using System.Collections.Immutable;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage.Lambdas;

/// <summary>A lambda with an expression for a body, which is an argument of an operator.</summary>
internal sealed record Lambda(ImmutableArray<IParameterSymbol> Parameters, IOperation Body, LambdaRole Role)
{
    /// <summary>The lambdas that a call hands to the database, if they compile.</summary>
    public static IEnumerable<Lambda> OfQuery(IInvocationOperation call) =>
        call.Arguments.Any(argument => argument.Parameter?.Type.Name == "Expression") && QueryChains.IsTranslated(call)
            ? Of(call).Where(lambda => !lambda.Body.DescendantsAndSelf().Any(part => part is IInvalidOperation))
            : [];

    public static IEnumerable<Lambda> Of(IInvocationOperation call) => call.Arguments.Select(From).OfType<Lambda>();

    public static Lambda? From(IArgumentOperation argument) =>
        argument.Value.WithoutImplicitConversions() is IAnonymousFunctionOperation
        {
            Symbol.Parameters: var parameters, Body.Operations: [IReturnOperation { ReturnedValue: { } body }],
        }
        && argument.Parameter is { } parameter && RoleOf(parameter) is { } role
            ? new Lambda(parameters, body, role)
            : null;

    /// <summary>The fields and properties that the lambda reads from a row, directly or through a path.</summary>
    public IEnumerable<IMemberReferenceOperation> MemberAccesses()
    {
        var variables = new Variables(Parameters);
        foreach (var call in Body.DescendantsAndSelf().OfType<IInvocationOperation>())
        {
            if (call.Source() is { } source && !variables.IsConstant(source) && !QueryChains.IsTranslated(call))
            {
                variables.Add(Of(call).SelectMany(inner => inner.Parameters));
            }
        }

        return Body.DescendantsAndSelf().OfType<IMemberReferenceOperation>().Where(access => !variables.IsConstant(access));
    }

    private static LambdaRole? RoleOf(IParameterSymbol parameter) =>
        (((IMethodSymbol)parameter.ContainingSymbol).NameWithoutAsync(), parameter.Name) switch
        {
            ("Include", _) => null,
            ("Select", _) or (_, "resultSelector" or "elementSelector") => LambdaRole.Projection,
            ("SetProperty", "member") => LambdaRole.Target,
            ("OrderBy" or "OrderByDescending" or "ThenBy" or "ThenByDescending" or "Min" or "Max" or "MinBy" or "MaxBy", _) =>
                LambdaRole.Order,
            (_, "keySelector" or "outerKeySelector" or "innerKeySelector") => LambdaRole.Key,
            _ => LambdaRole.Value,
        };
}
