using Glo.Analyzers.Usage.Lambdas;
using Glo.Generators.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage.Reports;

/// <summary>An operator of LINQ to Objects on a selection, for which <c>Query&lt;T&gt;()</c> would load less.</summary>
/// <param name="Call">The operator.</param>
/// <param name="Start">All objects of a class, from which the selection is made.</param>
/// <param name="Compilation">The project.</param>
internal sealed record InMemoryReport(IInvocationOperation Call, IOperation Start, Compilation Compilation)
{
    public static InMemoryReport? Find(IInvocationOperation call, Compilation compilation) =>
        call.TargetMethod.Name is "Select" or "SelectMany" or "GroupBy" or "Join" or "Average" or "AsQueryable"
        && IsOfLinq(call) && StartOf(call.Source()) is { } start && !IsInExpressionTree(call)
        && new InMemoryReport(call, start, compilation) is var report && report.LoadsLess()
            ? report
            : null;

    /// <summary>Whether the rest of the chain, which is free to do anything in memory, would run in the database too.</summary>
    public bool RunsAsQuery()
    {
        List<IInvocationOperation> chain = [Call];
        while (Next(chain[^1]) is { } next && !EndsQuery(next) && IsSequence(chain[^1]))
        {
            chain.Add(next);
        }

        // The variable would become an IQueryable, and so hand the lambdas of later statements to the database.
        var last = chain[^1];
        bool isKept = IsSequence(last) && last.TargetMethod.IsOfEnumerable()
            && Outer(last) is IVariableInitializerOperation { Parent: IVariableDeclaratorOperation };
        return !isKept && chain.All(call => CallRules.Check(call) is null && IsInnerStored(call)
            && Lambda.Of(call).All(lambda => (call == last && lambda.Role == LambdaRole.Projection) || Translates(lambda)));
    }

    private static bool IsOfLinq(IInvocationOperation call) =>
        call.TargetMethod.IsOfEnumerable() || call.TargetMethod.IsOfQueryable();

    private static bool IsSequence(IInvocationOperation call) => call.TargetMethod.OriginalDefinition.ReturnType.Name
        is "IEnumerable" or "IOrderedEnumerable" or "IQueryable" or "IOrderedQueryable";

    private static bool EndsQuery(IInvocationOperation call) =>
        call.TargetMethod.Name is "AsEnumerable" or "ToList" or "ToArray" or "ToHashSet" or "ToDictionary" or "ToLookup";

    /// <summary>Null if the selection may come from an index or from OQL, which <c>Query&lt;T&gt;()</c> cannot spell.</summary>
    private static IOperation? StartOf(IOperation? selection) => selection switch
    {
        IInvocationOperation step when step.TargetMethod.ContainingType.SelectedType() is not null =>
            step.TargetMethod.Name is "Skip" or "Take" or "OfType" or "AsUntracked" or "Include" or "Reverse" or "Descending"
            || Lambda.Of(step).Any()
                ? StartOf(step.Source())
                : null,
        { Type: INamedTypeSymbol type } when type.IsGlo("AllSet") => selection,
        _ => null,
    };

    private static bool IsInExpressionTree(IOperation part) =>
        part.Parent is { } parent && (parent is IConversionOperation { Type.Name: "Expression" } || IsInExpressionTree(parent));

    private static bool IsInnerStored(IInvocationOperation call) =>
        call.Arguments.FirstOrDefault(argument => argument.Parameter?.Name == "inner") is not { } inner
        || inner.Value.WithoutImplicitConversions().Type.SelectedType() is not null;

    private static IOperation? Outer(IOperation value) =>
        value.Parent is IConversionOperation { IsImplicit: true } or ITranslatedQueryOperation
            ? Outer(value.Parent)
            : value.Parent;

    private static IInvocationOperation? Next(IInvocationOperation call) =>
        Outer(call) is IArgumentOperation { Parameter.Ordinal: 0, Parent: IInvocationOperation next } && IsOfLinq(next)
            ? next
            : null;

    private static bool HasEffect(IOperation part) => part is IIncrementOrDecrementOperation or IAwaitOperation
        or IAssignmentOperation { Parent: not (IAnonymousObjectCreationOperation or IObjectOrCollectionInitializerOperation) };

    private bool LoadsLess()
    {
        var functions = Call.Arguments.Where(argument => argument.Parameter?.OriginalDefinition.Type.Name == "Func");
        return CallRules.Check(Call) is null && IsInnerStored(Call) && !GivesWholeGroups()
            && functions.All(function => Lambda.From(function) is { } lambda && NeedsOnlyValues(lambda));
    }

    private bool GivesWholeGroups() => Call.TargetMethod.Name == "GroupBy"
        && !Lambda.Of(Call).Any(lambda => lambda.Role == LambdaRole.Projection)
        && (Outer(Call) is IForEachLoopOperation || Next(Call)?.TargetMethod.Name is "ToList" or "ToArray");

    private bool NeedsOnlyValues(Lambda lambda)
    {
        var parts = lambda.Body.DescendantsAndSelf().ToList();
        var objects = parts.OfType<IParameterReferenceOperation>()
            .Where(use => lambda.Parameters.Any(use.Parameter.IsSame) && use.Type?.StoredKind() is not null);
        return lambda.Body.Parent!.IsImplicit && !parts.Any(HasEffect) && (lambda.Role == LambdaRole.Projection
            ? objects.All(use => use.Parent is IMemberReferenceOperation access && Translates(lambda, access))
            : Translates(lambda));
    }

    private bool Translates(Lambda lambda) => new LambdaChecker(Compilation).Check(lambda) is null;

    private bool Translates(Lambda lambda, IOperation part) => new LambdaChecker(Compilation).Check(lambda, part) is null;
}
