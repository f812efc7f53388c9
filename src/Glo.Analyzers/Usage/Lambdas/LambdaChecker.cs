using Glo.Generators.Reading;
using Microsoft.CodeAnalysis.Operations;
using static Microsoft.CodeAnalysis.Operations.BinaryOperatorKind;

namespace Glo.Analyzers.Usage.Lambdas;

/// <summary>
/// Walks the parts of a lambda that the runtime translates whatever the captured variables hold, and finds the first that breaks
/// a rule. It is no mirror of the translator: what no rule covers is left to the run time.
/// </summary>
internal sealed class LambdaChecker(Compilation compilation)
{
    private readonly Variables _variables = new([]);
    private readonly MemberRules _members = new(compilation);

    public Obstacle? Check(Lambda lambda) => Check(lambda, lambda.Body) ?? lambda.Role switch
    {
        LambdaRole.Order => _members.CheckOrder(lambda.Body),
        LambdaRole.Target when lambda.Body is not (IMemberReferenceOperation or IConversionOperation) =>
            new Obstacle(lambda.Body, "only a stored member can be set"),
        _ => null,
    };

    public Obstacle? Check(Lambda lambda, IOperation part)
    {
        _variables.Add(lambda.Parameters);
        return Check(part);
    }

    private static bool IsLogical(IBinaryOperation binary) => binary.OperatorKind is ConditionalAnd or ConditionalOr or And or Or
        && binary.Type?.WithoutNullable().SpecialType == SpecialType.System_Boolean;

    /// <summary>Comparisons are not among them, because the runtime has its own for every type.</summary>
    private static IMethodSymbol? OperatorOf(IOperation part) => part switch
    {
        IBinaryOperation { Type.SpecialType: not SpecialType.System_Boolean } binary => binary.OperatorMethod,
        IUnaryOperation unary => unary.OperatorMethod,
        IConversionOperation { Type.IsRefLikeType: false } cast => cast.OperatorMethod,
        _ => null,
    };

    private Obstacle? Check(IOperation part) => part switch
    {
        _ when _variables.IsConstant(part) => null,
        IBinaryOperation logic when IsLogical(logic) && MayBeSettled(logic.LeftOperand) => Check(logic.LeftOperand),
        IConditionalOperation { WhenFalse: { } otherwise } choice when MayBeSettled(choice.Condition) =>
            Check(choice.Condition) ?? (Check(otherwise) is null ? null : Check(choice.WhenTrue)),
        ICoalesceOperation coalesce when _variables.IsConstant(coalesce.Value) => null,
        IInvocationOperation call => CheckCall(call),
        IPropertyReferenceOperation { Property.IsIndexer: true, Instance: { } collection } element =>
            CheckParts(part) ?? CheckCaptured(collection, part)
            ?? (CallRules.IsOfTheFramework(element.Property) ? null : new Obstacle(part, "the database cannot run an indexer")),
        IArrayElementReferenceOperation element => CheckParts(part) ?? CheckCaptured(element.ArrayReference, part),

        // Of a new object, only the member that is asked for is translated.
        IMemberReferenceOperation { Instance: IAnonymousObjectCreationOperation or IObjectCreationOperation } => null,
        IMemberReferenceOperation access => CheckParts(part) ?? _members.Check(access),
        IAnonymousFunctionOperation => null,
        _ => CheckParts(part) ?? TextRules.Check(part) ?? CheckOperator(part),
    };

    private Obstacle? CheckParts(IOperation whole) => whole.ChildOperations.Select(Check).FirstFound();

    private static Obstacle? CheckOperator(IOperation part) =>
        OperatorOf(part)?.ContainingType is { } owner && !owner.IsScalar() && !owner.IsGlo("OnDemand")
            ? new Obstacle(part, $"the database cannot run an operator of {owner.Name}")
            : null;

    private Obstacle? CheckCall(IInvocationOperation call)
    {
        // A subquery's operators are checked as calls of their own.
        if (QueryChains.IsTranslated(call))
        {
            return null;
        }

        var found = CheckParts(call) ?? CallRules.Check(call) ?? TextRules.Check(call);
        if (found is not null || call.Source() is not { } source)
        {
            return found;
        }

        // The lambda on a captured list is translated once for each element, and there may be none.
        if (_variables.IsConstant(source))
        {
            bool isTest = call.Type?.SpecialType == SpecialType.System_Boolean;
            return isTest || !KnownNames.OfSequences.Contains(call.TargetMethod.Name) ? null : CheckCaptured(source, call);
        }

        return QueryChains.HasPlainRows(call)
            ? Lambda.Of(call).Where(lambda => lambda.Role != LambdaRole.Projection).Select(Check).FirstFound()
            : null;
    }

    private Obstacle? CheckCaptured(IOperation collection, IOperation use) =>
        collection.Type is IArrayTypeSymbol or { Name: "List" or "HashSet" or "Dictionary" } && _variables.IsConstant(collection)
            ? new Obstacle(use, "a collection in memory can only be used with Contains, ContainsKey, Any and All")
            : null;

    /// <summary>Whether a condition may be the same for all rows, so that what it guards is never translated.</summary>
    private bool MayBeSettled(IOperation condition) => _variables.IsConstant(condition) || condition switch
    {
        IBinaryOperation logic when IsLogical(logic) => logic.ChildOperations.Any(MayBeSettled),
        IBinaryOperation comparison =>
            comparison.LeftOperand.Type?.WithoutNullable().SpecialType == SpecialType.System_Boolean
            && comparison.ChildOperations.Any(side => !_variables.IsConstant(side) && MayBeSettled(side)),
        IUnaryOperation negation => MayBeSettled(negation.Operand),
        IConversionOperation cast => MayBeSettled(cast.Operand),
        IInvocationOperation { TargetMethod.Name: "Equals" or "ReferenceEquals" } call =>
            call.TargetMethod.Parameters.Any(parameter => parameter.Type.SpecialType == SpecialType.System_Object),
        IInvocationOperation call => Lambda.Of(call).Any() && call.Source() is { } list && _variables.IsConstant(list),
        IMemberReferenceOperation access => _members.MayBeComputed(access.Member),
        IConditionalOperation or IIsTypeOperation => true,
        _ => false,
    };
}
