using System.Collections.Immutable;
using Microsoft.CodeAnalysis.Operations;
using static Microsoft.CodeAnalysis.Operations.BinaryOperatorKind;

namespace Glo.Analyzers.Usage.Lambdas;

/// <summary>Follows the runtime's <c>LambdaTranslator</c> case by case, and allows whatever depends on a value.</summary>
internal sealed class ConditionChecker(Variables variables, PathChecker paths)
{
    public Obstacle? Check(IOperation condition) => condition switch
    {
        _ when variables.IsConstant(condition) => null,
        IBinaryOperation { OperatorKind: ConditionalAnd or ConditionalOr or And or Or } junction =>
            Check(junction.LeftOperand) ?? (MayShortCircuit(junction.LeftOperand) ? null : Check(junction.RightOperand)),
        IBinaryOperation comparison when IsRelation(comparison.OperatorKind) => CheckComparison(comparison),
        IUnaryOperation { OperatorKind: UnaryOperatorKind.Not } negation => Check(negation.Operand),
        IConditionalOperation { WhenFalse: { } otherwise } choice when variables.IsConstant(choice.Condition) =>
            Check(otherwise) is null ? null : Check(choice.WhenTrue),
        IIsTypeOperation test => paths.Check(test.ValueOperand),
        IPropertyReferenceOperation { Property.Name: "HasValue", Instance: { Type.IsValueType: true } holder } =>
            paths.Check(holder),
        IInvocationOperation call when IsOfTheFramework(call) => CheckCall(call),
        IConversionOperation { Operand.Type.SpecialType: SpecialType.System_Boolean } cast => Check(cast.Operand),
        _ => paths.Check(condition),
    };

    private static bool IsRelation(BinaryOperatorKind kind) =>
        kind is BinaryOperatorKind.Equals or NotEquals or LessThan or LessThanOrEqual or GreaterThan or GreaterThanOrEqual;

    private static bool IsOfTheFramework(IInvocationOperation call) =>
        call.TargetMethod.ContainingNamespace?.ToDisplayString() is "System" or "System.Linq" or "System.Numerics" or "Glo"
            or "System.Collections.Generic" or "System.Collections.ObjectModel" or "System.Collections.Immutable"
            or "System.Collections.Frozen";

    private static ImmutableArray<IOperation> OperandsOf(IInvocationOperation call) =>
    [
        .. call.Arguments.OrderBy(argument => argument.Parameter?.Ordinal).Select(argument => argument.Value)
            .Prepend(call.Instance).OfType<IOperation>(),
    ];

    /// <summary>Whether a condition may be constant for all objects, so that what follows it is never translated.</summary>
    private bool MayShortCircuit(IOperation condition) => variables.IsConstant(condition) || condition switch
    {
        IBinaryOperation { OperatorKind: ConditionalAnd or ConditionalOr or And or Or } junction =>
            MayShortCircuit(junction.LeftOperand) || MayShortCircuit(junction.RightOperand),
        IBinaryOperation { LeftOperand.Type.SpecialType: SpecialType.System_Boolean } comparison =>
            comparison.ChildOperations.Any(side => !variables.IsConstant(side) && MayShortCircuit(side)),
        IUnaryOperation negation => MayShortCircuit(negation.Operand),
        IConversionOperation or IConditionalOperation or IIsTypeOperation => true,
        _ => false,
    };

    private Obstacle? CheckComparison(IBinaryOperation comparison)
    {
        var (left, right) = variables.IsConstant(comparison.LeftOperand)
            ? (comparison.RightOperand, comparison.LeftOperand)
            : (comparison.LeftOperand, comparison.RightOperand);
        return left.WithoutImplicitConversions() switch
        {
            _ when !variables.IsConstant(right) => CheckValues(left, right),
            IInvocationOperation { TargetMethod.Name: "CompareTo" or "Compare" or "CompareOrdinal" } call
                when IsOfTheFramework(call) && OperandsOf(call) is [var first, var second, .. { Length: <= 1 } rest] =>
                right.ConstantValue.Value is int and not 0
                    ? new Obstacle(comparison, $"the database compares the result of {call.TargetMethod.Name} only with 0")
                    : CheckValues(first, second) ?? TextComparisons.Check(rest.FirstOrDefault()),
            { Type.SpecialType: SpecialType.System_Boolean } condition => Check(condition),
            _ => paths.Check(left),
        };
    }

    private Obstacle? CheckCall(IInvocationOperation call) => (call.TargetMethod.Name, OperandsOf(call)) switch
    {
        ("IsNullOrEmpty" or "IsNaN" or "Any", [var value]) => paths.Check(value),
        ("StartsWith" or "EndsWith" or "Contains", [var text, var part, .. { Length: <= 1 } rest])
            when text.Type?.SpecialType == SpecialType.System_String =>
            CheckSearch(text, part) ?? TextComparisons.Check(rest.FirstOrDefault()),
        ("Equals" or "ReferenceEquals" or "Contains", [var left, var right, .. { Length: <= 1 } rest]) =>
            CheckValues(left, right) ?? TextComparisons.Check(rest.FirstOrDefault()),
        ("Contains", _) => null,
        ("Any" or "Exists" or "All" or "TrueForAll", [var collection, var test])
            when !variables.IsConstant(collection) && Lambda.From(test) is { } lambda =>
            paths.Check(collection) ?? CheckElements(lambda),
        _ => PathChecker.CannotRun(call),
    };

    private Obstacle? CheckSearch(IOperation text, IOperation part) =>
        variables.IsConstant(text) ? new Obstacle(text, "the text to search in must be a stored member")
        : variables.IsConstant(part) ? paths.Check(text)
        : new Obstacle(part, "the text to look for must be the same for all objects");

    private Obstacle? CheckElements(Lambda test)
    {
        variables.Add(test.Parameter);
        return Check(test.Body);
    }

    private Obstacle? CheckValues(params IOperation[] values) =>
        values.Where(value => !variables.IsConstant(value)).Select(paths.Check).FirstOrDefault(found => found is not null);
}
