using Glo.Generators.Diagnostics;
using Glo.Generators.Reading.Types;
using Glo.Generators.Reading.Values;

namespace Glo.Generators.Reading.Members;

/// <summary>Answers questions about the members of base classes and embedded types, in any assembly.</summary>
internal sealed class MemberCatalog(Compilation compilation)
{
    private readonly Dictionary<INamedTypeSymbol, List<StoredMember>> _sourceMembers = new(SymbolEqualityComparer.Default);

    /// <summary>The types in source whose members it has read so far.</summary>
    public IEnumerable<INamedTypeSymbol> SourceTypes => _sourceMembers.Keys;

    /// <summary>The members that a type's generated code says it stores. Private ones leave no other trace in metadata.</summary>
    public static IEnumerable<MemberFacts> Recorded(INamedTypeSymbol type) =>
        DeclarationRules.GeneratedClass(type)?.Attributes(GloAttributes.StoredMember).Select(member => new MemberFacts(
            type,
            member.Argument<string>(0) ?? "",
            member.Argument<string>(1) ?? "",
            member.Argument<ITypeSymbol>(2),
            Enum.TryParse<MemberTraits>(member.Argument<string>(3), out var traits) ? traits : MemberTraits.None)) ?? [];

    public void Remember(INamedTypeSymbol type, List<StoredMember> members) => _sourceMembers[type] = members;

    public IEnumerable<MemberFacts> Inherited(INamedTypeSymbol type) => StoredBases(type).SelectMany(Declared);

    public IEnumerable<MemberFacts> All(INamedTypeSymbol type) => Declared(type).Concat(Inherited(type));

    public MemberFacts FactsOf(StoredMember member)
    {
        var (key, traits) = KeyOf(member.Value);
        traits |= FlagIf(HoldsReferences(member.Value), MemberTraits.References);
        traits |= FlagIf(member.Indexed is not null, MemberTraits.Indexed);
        return new MemberFacts(member.Slot.Symbol.ContainingType, member.Slot.Name, member.Slot.StoredName, key, traits)
        {
            FormerNames = member.Slot.FormerNames,
        };
    }

    public MemberModel ToModel(StoredMember member)
    {
        var facts = FactsOf(member);
        return new MemberModel(
            facts.Name,
            facts.StoredName,
            member.Slot.Field,
            member.Value.Codec,
            member.Value.Kind is ValueKind.Scalar,
            member.Dependent is not null,
            facts.KeyType?.Qualified(),
            facts.Has(MemberTraits.Converted) ? member.Value.Element.Codec : null,
            facts.Traits);
    }

    public bool HoldsReferences(ValueShape value) =>
        HoldsReferences(value, new HashSet<INamedTypeSymbol>(SymbolEqualityComparer.Default));

    private static MemberTraits FlagIf(bool applies, MemberTraits flag) => applies ? flag : MemberTraits.None;

    private static IEnumerable<INamedTypeSymbol> StoredBases(INamedTypeSymbol type) =>
        type.Ancestors().Where(ancestor => ancestor.StoredKind() == type.StoredKind());

    private static (ITypeSymbol? Key, MemberTraits Traits) KeyOf(ValueShape value)
    {
        var element = value.Element;
        var traits = FlagIf(value.Kind is ValueKind.List or ValueKind.Set, MemberTraits.Many);
        if (element.WithoutNullable is { Kind: ValueKind.Embedded } embedded)
        {
            return (embedded.Target, traits | MemberTraits.Embedded);
        }

        var stored = element.Descendants().First(part => part.Kind is not (ValueKind.Nullable or ValueKind.Converted));
        if (stored.Kind is not (ValueKind.Scalar or ValueKind.Enum or ValueKind.Reference or ValueKind.Lazy))
        {
            return (null, MemberTraits.None);
        }

        var isConverted = element.WithoutNullable.Kind == ValueKind.Converted;
        var key = isConverted ? element.Type : stored.Target ?? element.Type;
        traits |= FlagIf(isConverted, MemberTraits.Converted);
        traits |= FlagIf(key.IsReferenceType && element.AdmitsNull, MemberTraits.Nullable);
        traits |= FlagIf(stored.Type.SpecialType == SpecialType.System_String, MemberTraits.Text);
        return (key, traits);
    }

    private IEnumerable<MemberFacts> Declared(INamedTypeSymbol type) =>
        type.IsIn(compilation) ? SourceMembers(type).Select(FactsOf) : Recorded(type);

    private bool HoldsReferences(ValueShape value, HashSet<INamedTypeSymbol> visited) =>
        value.Descendants().Any(part => part.IsReference || (part.Target is { } embedded && HoldsReferences(embedded, visited)));

    private bool HoldsReferences(INamedTypeSymbol embedded, HashSet<INamedTypeSymbol> visited) =>
        StoredBases(embedded).Prepend(embedded).Where(visited.Add).Any(level => level.IsIn(compilation)
            ? SourceMembers(level).Any(member => HoldsReferences(member.Value, visited))
            : Recorded(level).Any(member => member.Has(MemberTraits.References)));

    private List<StoredMember> SourceMembers(INamedTypeSymbol type)
    {
        if (!_sourceMembers.TryGetValue(type, out var members))
        {
            // Each type reports its own problems.
            members = MemberReader.Read(type, StateFinder.Find(type), compilation, new Problems());
            Remember(type, members);
        }

        return members;
    }
}
