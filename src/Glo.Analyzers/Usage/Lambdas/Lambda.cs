using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage.Lambdas;

/// <summary>A lambda with one parameter and an expression for a body.</summary>
internal sealed record Lambda(IParameterSymbol Parameter, IOperation Body)
{
    /// <summary>Whether it is a condition, rather than a key or a value to aggregate.</summary>
    public bool IsPredicate { get; private init; }

    /// <summary>The lambda that a call passes to a selection. Null if there is none, or if it does not compile.</summary>
    public static Lambda? OfSelection(IInvocationOperation call) =>
        call.ArgumentAt(0) is { Parameter: { Type.Name: "Expression", Name: "predicate" or "key" or "selector" } } first
        && call.TargetMethod.ContainingType.SelectedType() is not null
        && From(first.Value) is { } lambda
        && !lambda.Body.DescendantsAndSelf().Any(part => part is IInvalidOperation)
            ? lambda with { IsPredicate = first.Parameter.Name == "predicate" }
            : null;

    /// <summary>The fields and properties that the lambda reads from the object, directly or through a path.</summary>
    public IEnumerable<IMemberReferenceOperation> MemberAccesses()
    {
        var variables = new Variables(Parameter);
        foreach (var call in Body.DescendantsAndSelf().OfType<IInvocationOperation>())
        {
            if (call.Arguments is [.., var last] && From(last.Value) is { } inner
                && !variables.IsConstant(call.Instance ?? call.Arguments[0].Value))
            {
                variables.Add(inner.Parameter);
            }
        }

        return Body.DescendantsAndSelf().OfType<IMemberReferenceOperation>().Where(access => !variables.IsConstant(access));
    }

    public static Lambda? From(IOperation argument) =>
        argument.WithoutImplicitConversions() is IAnonymousFunctionOperation
        {
            Symbol.Parameters: [var parameter], Body.Operations: [IReturnOperation { ReturnedValue: { } body }],
        }
            ? new Lambda(parameter, body)
            : null;
}
