using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage.Lambdas;

/// <summary>Tells by its name and the form of its arguments that the database cannot run a call.</summary>
internal static class CallRules
{
    public static Obstacle? Check(IInvocationOperation call) =>
        !IsKnown(call.TargetMethod) ? new Obstacle(call, $"the database cannot run {NameOf(call.TargetMethod)}")
        : CheckComparison(call) ?? CheckArguments(call);

    private static Obstacle? CheckArguments(IInvocationOperation call) =>
        call.Arguments.Select(argument => TextRules.CheckOption(argument) ?? CheckFunction(argument)).FirstFound();

    public static bool IsOfTheFramework(ISymbol member) =>
        member.ContainingNamespace?.ToDisplayString() is "System" or "System.Linq" or "System.Numerics" or "Glo" or "Glo.Linq"
            or "System.Collections.Generic" or "System.Collections.ObjectModel" or "System.Collections.Immutable"
            or "System.Collections.Frozen";

    private static string NameOf(IMethodSymbol method) =>
        method.MethodKind == MethodKind.DelegateInvoke ? "a delegate" : method.Name;

    private static bool IsKnown(IMethodSymbol method) => method switch
    {
        // An expression tree names the method that is overridden.
        { OverriddenMethod: { } overridden } => IsKnown(overridden),
        _ when !IsOfTheFramework(method) => false,
        { Name: "Equals" or "ReferenceEquals" or "Compare" or "CompareTo" or "ToString" or "HasFlag" or "AsSpan" } => true,
        { ContainingType.Name: "Tuple" or "ValueTuple" or "KeyValuePair" } => true,
        _ when method.ContainingType.IsScalar() || method.ContainingType.Name is "Math" or "MathF" =>
            KnownNames.OfScalars.Contains(method.Name),
        _ => KnownNames.OfSequences.Contains(method.Name),
    };

    private static Obstacle? CheckComparison(IInvocationOperation call) =>
        call is { TargetMethod.Name: "CompareTo" or "Compare" or "CompareOrdinal", Parent: IBinaryOperation comparison }
        && comparison.ChildOperations.Any(side => side.ConstantValue.Value is int and not 0)
            ? new Obstacle(comparison, $"the database compares the result of {call.TargetMethod.Name} only with 0")
            : null;

    private static Obstacle? CheckFunction(IArgumentOperation argument) =>
        (argument.Parameter, argument.Value.WithoutImplicitConversions()) switch
        {
            ({ Name: "predicate" or "selector" or "collectionSelector" },
                IAnonymousFunctionOperation { Symbol.Parameters.Length: 2 } indexed) =>
                new Obstacle(indexed, "the database does not number its rows"),
            ({ OriginalDefinition.Type.TypeKind: TypeKind.Delegate }, not IAnonymousFunctionOperation and var function)
                when !function.DescendantsAndSelf().OfType<IAnonymousFunctionOperation>().Any() =>
                new Obstacle(function, "the database needs a lambda here, written out"),
            _ => null,
        };
}
