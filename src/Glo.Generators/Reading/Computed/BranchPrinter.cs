using Microsoft.CodeAnalysis.Operations;

namespace Glo.Generators.Reading.Computed;

/// <summary>
/// Lowers patterns, switch expressions and <c>?.</c> to comparisons and <c>?:</c>. The lambda has no locals, so the tested
/// value is printed once for each use.
/// </summary>
internal sealed class BranchPrinter(BodyPrinter body, SymbolNames names)
{
    /// <summary>The value before the innermost <c>?.</c> that is being printed.</summary>
    public Code AccessedValue { get; private set; }

    public Code Test(IIsPatternOperation test) =>
        Match(Read(test.Value, isRepeated: !IsOneComparison(test.Pattern)), test.Pattern);

    public Code Switch(ISwitchExpressionOperation choice)
    {
        if (choice.Arms is not [_, .., { Pattern: IDiscardPatternOperation, Guard: null } last])
        {
            return names.Reject();
        }

        var input = Read(choice.Value, isRepeated: true);
        return choice.Arms.Reverse().Skip(1).Aggregate(
            body.Print(last.Value), (rest, arm) => Code.Conditional(Match(input, arm), body.Print(arm.Value), rest));
    }

    public Code ConditionalAccess(IConditionalAccessOperation access)
    {
        var input = Read(access.Operation, isRepeated: true);
        var outer = AccessedValue;
        AccessedValue = input.IsNullable ? input.Code.Dot("Value") : input.Code;
        var value = body.Print(access.WhenNotNull);
        AccessedValue = outer;

        var type = names.Of(access.Type);
        var lifted = access.Type!.IsSame(access.WhenNotNull.Type) ? value : value.CastTo(type);
        return Code.Conditional(IsNull(input), Code.Primary($"default({type})"), lifted);
    }

    private static bool IsOneComparison(IPatternOperation pattern) => pattern switch
    {
        INegatedPatternOperation negated => IsOneComparison(negated.Pattern),
        ITypePatternOperation or IConstantPatternOperation { Value.ConstantValue.Value: null } => true,
        _ => pattern is IConstantPatternOperation or IRelationalPatternOperation
            && pattern.InputType is { IsValueType: true } or { SpecialType: SpecialType.System_String },
    };

    // The cast keeps a user-defined == out of it.
    private static Code IsNull(Input input) =>
        input.IsNullable ? input.Code.Dot("HasValue").Not()
        : (HasOperators(input.Type) ? input.Code.CastTo("object") : input.Code).Binary("==", ConstantPrinter.Null);

    private static bool HasOperators(ITypeSymbol? type) =>
        type is INamedTypeSymbol { SpecialType: not SpecialType.System_String } named
        && named.SelfAndAncestors().Concat(named.AllInterfaces).Any(level =>
            !level.GetMembers(WellKnownMemberNames.EqualityOperatorName).IsEmpty
            || !level.GetMembers(WellKnownMemberNames.ImplicitConversionName).IsEmpty);

    // Tests of a constant would be constants too, and could make the compiler find a division by zero.
    private Input Read(IOperation value, bool isRepeated)
    {
        names.Require(!value.ConstantValue.HasValue && (!isRepeated || Purity.IsPure(value)));
        return new Input(body.Print(value), value.Type);
    }

    private Code Match(Input input, ISwitchExpressionArmOperation arm) => arm switch
    {
        { Guard: null } => Match(input, arm.Pattern),
        { Guard.ConstantValue.HasValue: true } => names.Reject(),
        { Pattern: IDiscardPatternOperation } => body.Print(arm.Guard),
        _ => Match(input, arm.Pattern).Binary("&&", body.Print(arm.Guard)),
    };

    private Code Match(Input input, IPatternOperation pattern) => pattern switch
    {
        IConstantPatternOperation { Value.ConstantValue: { HasValue: true, Value: null } } => IsNull(input),
        IConstantPatternOperation constant => Compare(input, "==", constant.Value),
        IRelationalPatternOperation relation when OperatorPrinter.SignOf(relation.OperatorKind) is { } sign =>
            Compare(input, sign, relation.Value),
        ITypePatternOperation test => input.Code.Is(names.Of(test.MatchedType)),
        INegatedPatternOperation { Pattern: IConstantPatternOperation { Value.ConstantValue: { HasValue: true, Value: null } } }
            when input.IsNullable => input.Code.Dot("HasValue"),
        INegatedPatternOperation negated => Match(input, negated.Pattern).Not(),
        IBinaryPatternOperation both => Match(input, both.LeftPattern)
            .Binary(both.OperatorKind == BinaryOperatorKind.And ? "&&" : "||", Match(input, both.RightPattern)),
        _ => names.Reject(),
    };

    private Code Compare(Input input, string sign, IOperation constant)
    {
        // A pattern matches NaN, which == does not.
        if (constant is not { Type: { } type, ConstantValue: { HasValue: true, Value: not (double.NaN or float.NaN) } })
        {
            return names.Reject();
        }

        var value = body.Print(constant);
        if (type.IsSame(input.IsNullable ? ((INamedTypeSymbol)input.Type!).TypeArguments[0] : input.Type))
        {
            return input.Code.Binary(sign, value);
        }

        names.Require(input.Type is { IsReferenceType: true });
        var name = names.Of(type);
        return input.Code.Is(name).Binary("&&", input.Code.CastTo(name).Binary(sign, value));
    }

    private readonly record struct Input(Code Code, ITypeSymbol? Type)
    {
        public bool IsNullable => Type?.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T;
    }
}
