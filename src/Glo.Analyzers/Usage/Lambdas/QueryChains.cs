using Glo.Generators.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage.Lambdas;

/// <summary>Questions about a chain of operators.</summary>
internal static class QueryChains
{
    /// <summary>What an operator is called on, however it is declared.</summary>
    public static IOperation? Source(this IInvocationOperation call) => Unwrapped(call.Instance ?? call.ArgumentAt(0)?.Value);

    /// <summary>Whether it is a session's or a snapshot's <c>All&lt;T&gt;()</c> or <c>Query&lt;T&gt;()</c>.</summary>
    public static bool IsStart(this IInvocationOperation call, string name) =>
        call.TargetMethod is { Arity: 1, ContainingType: var owner } method && method.Name == name
        && (method.IsOfSession() || owner.IsGlo("GloSnapshot"));

    /// <summary>Whether the database gets the lambdas of a call.</summary>
    public static bool IsTranslated(IInvocationOperation call) =>
        call.TargetMethod.ContainingType is { } owner
        && (owner.SelectedType() is not null || owner.IsGlo("UpdateSetters") || IsOnQuery(call));

    /// <summary>Whether it is an operator of a chain that visibly starts at <c>Query&lt;T&gt;()</c>.</summary>
    public static bool IsOnQuery(IInvocationOperation call) =>
        (call.TargetMethod.IsOfQueryable() || call.TargetMethod.ContainingNamespace?.ToDisplayString() == "Glo.Linq")
        && call.Source() is IInvocationOperation source
        && source.TargetMethod.OriginalDefinition.ReturnType.Name is "IQueryable" or "IOrderedQueryable"
        && (source.IsStart("Query") || IsOnQuery(source));

    /// <summary>
    /// Whether all that an operator's lambdas read from their parameters comes from the database. An earlier projection may put
    /// a captured value or a new object into the row, and the program then evaluates whatever uses only that.
    /// </summary>
    public static bool HasPlainRows(IInvocationOperation call) =>
        call.Arguments.Where(argument => Lambda.From(argument) is null)
            .SelectMany(argument => argument.Descendants()).OfType<IInvocationOperation>().SelectMany(Lambda.Of)
            .Where(lambda => lambda.Role is LambdaRole.Projection or LambdaRole.Key)
            .All(lambda => IsPlain(lambda.Body, new Variables(lambda.Parameters)));

    private static bool IsPlain(IOperation row, Variables variables) => !variables.IsConstant(row) && row switch
    {
        IObjectCreationOperation { Type: { } type } when type.StoredKind() is not null => false,
        IConditionalOperation choice => IsPlain(choice.Condition, variables),
        ISimpleAssignmentOperation member => IsPlain(member.Value, variables),
        IAnonymousObjectCreationOperation or IObjectCreationOperation or IObjectOrCollectionInitializerOperation
            or IArgumentOperation or IConversionOperation or IInvocationOperation { TargetMethod.Name: "Create" }
            or IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr } =>
            row.ChildOperations.All(part => IsPlain(part, variables)),
        _ => true,
    };

    private static IOperation? Unwrapped(IOperation? source) => source?.WithoutImplicitConversions() switch
    {
        ITranslatedQueryOperation query => Unwrapped(query.Operation),
        var other => other,
    };
}
