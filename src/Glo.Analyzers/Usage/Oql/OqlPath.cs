using Glo.Generators.Reading;
using Glo.Generators.Reading.Members;

namespace Glo.Analyzers.Usage.Oql;

/// <summary>What a path in OQL leads to, as far as the compiler can tell.</summary>
/// <param name="Type">The type of the value or of its elements, or null if anything may follow.</param>
/// <param name="IsCollection">Whether it is a list or a set.</param>
internal readonly record struct OqlPath(ITypeSymbol? Type, bool IsCollection = false)
{
    public static OqlPath Unknown => default;

    public bool MayBeBool => Type is null || Type.WithoutNullable().SpecialType == SpecialType.System_Boolean;

    /// <summary>The persistent class or embedded type whose members may follow.</summary>
    public INamedTypeSymbol? Holder => !IsCollection && Type?.StoredKind() is not null ? Type as INamedTypeSymbol : null;

    /// <summary>The date, time or span whose properties may follow.</summary>
    public ITypeSymbol? Time => !IsCollection && Type?.WithoutNullable() is { ContainingNamespace.Name: "System" } type
        && type.Name is "DateTime" or "DateTimeOffset" or "DateOnly" or "TimeOnly" or "TimeSpan"
            ? type
            : null;

    public static OqlPath To(MemberFacts member) =>
        member.Has(MemberTraits.Converted) ? Unknown : new OqlPath(member.KeyType, member.Has(MemberTraits.Many));
}
