using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.Generators.Reading.Computed;

/// <summary>Prints operators and conversions.</summary>
internal sealed class OperatorPrinter(BodyPrinter body, SymbolNames names)
{
    public static string? SignOf(BinaryOperatorKind kind) => kind switch
    {
        BinaryOperatorKind.Add => "+",
        BinaryOperatorKind.Subtract => "-",
        BinaryOperatorKind.Multiply => "*",
        BinaryOperatorKind.Divide => "/",
        BinaryOperatorKind.Remainder => "%",
        BinaryOperatorKind.LeftShift => "<<",
        BinaryOperatorKind.RightShift => ">>",
        BinaryOperatorKind.And => "&",
        BinaryOperatorKind.Or => "|",
        BinaryOperatorKind.ExclusiveOr => "^",
        BinaryOperatorKind.ConditionalAnd => "&&",
        BinaryOperatorKind.ConditionalOr => "||",
        BinaryOperatorKind.Equals => "==",
        BinaryOperatorKind.NotEquals => "!=",
        BinaryOperatorKind.LessThan => "<",
        BinaryOperatorKind.LessThanOrEqual => "<=",
        BinaryOperatorKind.GreaterThan => ">",
        BinaryOperatorKind.GreaterThanOrEqual => ">=",
        _ => null,
    };

    public Code Unary(IUnaryOperation unary)
    {
        Use(unary.OperatorMethod);
        var operand = body.Print(unary.Operand);
        return unary.OperatorKind switch
        {
            UnaryOperatorKind.Not => operand.Not(),
            UnaryOperatorKind.Minus => Code.Compound($"-{operand.Operand}"),
            UnaryOperatorKind.Plus => Code.Compound($"+{operand.Operand}"),
            UnaryOperatorKind.BitwiseNegation => Code.Compound($"~{operand.Operand}"),
            _ => names.Reject(),
        };
    }

    public Code Binary(IBinaryOperation binary)
    {
        // A user-defined && or || also calls operator false or true, which the operation does not name.
        var sign = SignOf(binary.OperatorKind);
        if (sign is null || (sign is "&&" or "||" && binary.OperatorMethod is not null)
            || binary.Type is { TypeKind: TypeKind.Delegate })
        {
            return names.Reject();
        }

        Use(binary.OperatorMethod);
        return sign is "==" or "!=" && binary.OperatorMethod is null
            ? Compared(binary.LeftOperand).Binary(sign, Compared(binary.RightOperand))
            : body.Print(binary.LeftOperand).Binary(sign, body.Print(binary.RightOperand));
    }

    public Code Coalesce(ICoalesceOperation coalesce)
    {
        if (coalesce is not { Value.ConstantValue.HasValue: false, ValueConversion: { Exists: true, IsUserDefined: false } })
        {
            return names.Reject();
        }

        // Left to the compiler, the conversion may become a call of the untyped Expression.Lambda, which makes NativeAOT warn.
        var value = body.Print(coalesce.Value);
        if (!coalesce.ValueConversion.IsIdentity)
        {
            var type = coalesce.Type!;
            var admitsNull = type.IsReferenceType || type.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T;
            value = value.CastTo(admitsNull ? names.Of(type) : $"{names.Of(type)}?");
        }

        return value.Binary("??", body.Print(coalesce.WhenNull));
    }

    public Code Conversion(IConversionOperation conversion)
    {
        var type = names.Of(conversion.Type);
        var kind = conversion.GetConversion();
        if (kind.IsNullLiteral || kind.IsDefaultLiteral)
        {
            return Code.Primary($"default({type})");
        }

        names.Require(
            kind.IsIdentity || kind.IsNumeric || kind.IsNullable || kind.IsEnumeration || kind.IsReference || kind.IsBoxing
            || kind.IsUnboxing || kind.IsUserDefined || kind.IsConstantExpression || kind.IsSwitchExpression
            || kind.IsConditionalExpression);
        Use(conversion.OperatorMethod);
        var operand = body.Print(conversion.Operand);
        if (conversion.IsTryCast)
        {
            return conversion.Operand.ConstantValue.HasValue ? names.Reject() : Code.Compound($"{operand.Operand} as {type}");
        }

        return conversion.Type!.IsSame(conversion.Operand.Type) ? operand : operand.CastTo(type);
    }

    // A nullable struct without operators can be compared with the bare literal only.
    private Code Compared(IOperation operand) =>
        operand is IConversionOperation { IsImplicit: true, OperatorMethod: null, Operand.Type: null } conversion
        && conversion.Operand.ConstantValue is { HasValue: true, Value: null }
            ? ConstantPrinter.Null
            : body.PrintWithoutUpcast(operand);

    private void Use(IMethodSymbol? userDefined)
    {
        if (userDefined is not null)
        {
            names.Use(userDefined);
        }
    }
}
