using Glo.Generators.Reading;

namespace Glo.Analyzers.Usage.Lambdas;

/// <summary>The types that the database computes with.</summary>
internal static class Scalars
{
    public static bool IsScalar(this ITypeSymbol type) => HasText(type) || type.TypeKind == TypeKind.Enum
        || type.ToDisplayString() is "float" or "double" or "decimal" or "System.Half" or "System.DateTime"
            or "System.DateTimeOffset" or "System.DateOnly" or "System.TimeOnly" or "System.TimeSpan";

    /// <summary>Whether the database can turn its values into text, which takes neither a culture nor names.</summary>
    public static bool HasText(this ITypeSymbol type) =>
        type.SpecialType is (>= SpecialType.System_Boolean and <= SpecialType.System_UInt64) or SpecialType.System_String
            or SpecialType.System_IntPtr or SpecialType.System_UIntPtr
        || type.Qualified() is "global::System.Guid" or "global::System.Int128" or "global::System.UInt128"
            or "global::System.Numerics.BigInteger" or "global::Glo.ObjId";
}
