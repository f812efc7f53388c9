using System.Text.RegularExpressions;
using Glo.Generators.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage.Lambdas;

/// <summary>The database knows no cultures, no formats and no names of enums.</summary>
internal static class TextRules
{
    private const string NoFormats = "the database cannot format values";

    /// <summary>Refuses an argument that names a culture. The current one may be the invariant one, which is allowed.</summary>
    public static Obstacle? CheckOption(IArgumentOperation option) => option.Value.WithoutImplicitConversions() switch
    {
        IMemberReferenceOperation { Member: { ContainingType.Name: "StringComparison" or "StringComparer" } member } named
            when member.Name.Contains("Culture") && option.Parameter?.Name is "comparer" or "comparisonType" =>
            new Obstacle(named, "the database compares text only as Ordinal or OrdinalIgnoreCase does"),
        { Type.Name: "CultureInfo" } culture and (IObjectCreationOperation or IInvocationOperation)
            when culture.ChildOperations.FirstOrDefault() is IArgumentOperation { Value.ConstantValue.Value: string and not "" }
            && culture is not IInvocationOperation { TargetMethod.ContainingType.Name: not "CultureInfo" } =>
            new Obstacle(culture, "the database knows only the invariant culture"),
        _ => null,
    };

    /// <summary>Checks a part that may turn values into text.</summary>
    public static Obstacle? Check(IOperation part) => part switch
    {
        IInterpolationOperation hole =>
            hole is { FormatString: null, Alignment: null } ? CheckType(hole.Expression) : new Obstacle(hole, NoFormats),
        IBinaryOperation { OperatorKind: BinaryOperatorKind.Add, Type.SpecialType: SpecialType.System_String } sum =>
            CheckType(sum.LeftOperand) ?? CheckType(sum.RightOperand),
        IInvocationOperation { TargetMethod.Name: "ToString", Instance: { } value } call =>
            call.Arguments.Any(IsFormat) ? new Obstacle(call, NoFormats) : CheckType(value, call),
        IInvocationOperation { TargetMethod.ContainingType.SpecialType: SpecialType.System_String } call => CheckOverload(call),
        _ => null,
    };

    private static bool IsFormat(IArgumentOperation argument) => argument.Parameter?.Name == "format";

    private static Obstacle? CheckOverload(IInvocationOperation call) =>
        call.Arguments.Any(argument => argument.Parameter?.Name is "ignoreCase" or "options" or "provider")
            ? new Obstacle(call, $"the database cannot run this form of {call.TargetMethod.Name}")
            : call.Arguments.FirstOrDefault(IsFormat)?.Value.ConstantValue.Value is string format
                && Regex.IsMatch(format, @"\{\d+[,:]")
                ? new Obstacle(call, NoFormats)
                : null;

    private static Obstacle? CheckType(IOperation value, IOperation? reported = null) =>
        value.WithoutImplicitConversions() is { ConstantValue: not { HasValue: true, Value: null }, Type: { } declared }
        && declared.WithoutNullable() is { TypeKind: TypeKind.Class or TypeKind.Struct or TypeKind.Enum } type
        && type.SpecialType != SpecialType.System_Object && !type.HasText()
        && value is not IConversionOperation { OperatorMethod: not null }
            ? new Obstacle(reported ?? value, $"the database cannot turn a {type.Short()} into text")
            : null;
}
