using Microsoft.CodeAnalysis.Operations;

namespace Glo.Generators.Reading.Computed;

/// <summary>Tells what may run twice or out of order. Properties and operators are taken to have no effects.</summary>
internal static class Purity
{
    public static bool IsPure(IOperation operation) => operation.DescendantsAndSelf().OfType<IInvocationOperation>()
        .All(call => HasPureMethods(call.TargetMethod.ContainingType));

    private static bool HasPureMethods(INamedTypeSymbol type) =>
        type.SpecialType is SpecialType.System_Enum or (>= SpecialType.System_Boolean and <= SpecialType.System_String)
        || type.OriginalDefinition.Qualified() is "global::System.Linq.Enumerable" or "global::System.Math"
            or "global::System.MathF" or "global::System.DateTime" or "global::System.DateTimeOffset" or "global::System.DateOnly"
            or "global::System.TimeOnly" or "global::System.TimeSpan"
        || type.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T;
}
