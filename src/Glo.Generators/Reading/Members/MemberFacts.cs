namespace Glo.Generators.Reading.Members;

/// <summary>What other types know of a stored member, whether it is in source or in a compiled assembly.</summary>
internal sealed record MemberFacts(
    INamedTypeSymbol Owner, string Name, string StoredName, ITypeSymbol? KeyType, MemberTraits Traits)
{
    /// <summary>Null for a member of a compiled assembly.</summary>
    public IEnumerable<string>? FormerNames { get; init; }

    public string DisplayName => $"{Owner.Name}.{Name}";

    public bool Has(MemberTraits traits) => (Traits & traits) != 0;
}
