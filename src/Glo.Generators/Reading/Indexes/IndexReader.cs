using Glo.Generators.Diagnostics;
using Glo.Generators.Reading.Members;
using Glo.Generators.Reading.Values;

namespace Glo.Generators.Reading.Indexes;

/// <summary>Reads the indexes that a class declares, and those that its references imply.</summary>
internal sealed class IndexReader(INamedTypeSymbol type, MemberCatalog catalog, Compilation compilation, Problems problems)
{
    private const int MaxParts = 4;

    private readonly KeyPathResolver _paths = new(catalog, compilation);
    private readonly HashSet<string> _takenNames = [];

    public EquatableArray<IndexModel> Read(List<StateSlot> slots, List<StoredMember> members)
    {
        if (type.StoredKind() == StoredKind.Embedded)
        {
            RejectInEmbedded(members);
            return [];
        }

        var inherited = catalog.Inherited(type).Where(HasIndex).Select(member => member.StoredName).ToList();
        _takenNames.UnionWith(type.Ancestors().SelectMany(Composites).Select(NameOf));

        // A clash with an inherited member is reported as one of stored names.
        var ofMembers = members.Where(member => !inherited.Contains(member.Slot.StoredName)).Select(ReadMemberIndex).ToList();
        _takenNames.UnionWith(inherited);

        // The reason why a member cannot be stored is the only error that its indexes need.
        var broken = slots.Where(slot => slot.IsStored && !members.Any(member => ReferenceEquals(member.Slot, slot))).ToList();
        var composites = Composites(type).Select(attribute => ReadComposite(attribute, broken)).ToList();
        return [.. ofMembers.Concat(composites).Concat(broken.Select(StandIn)).OfType<IndexModel>()];
    }

    private static IEnumerable<AttributeData> Composites(INamedTypeSymbol type) => type.Attributes(GloAttributes.CompositeIndex);

    private static string NameOf(AttributeData composite) => composite.Argument<string>(0) ?? "";

    private static bool HasIndex(MemberFacts member) => member.Has(MemberTraits.Indexed | MemberTraits.References);

    /// <summary>An accessor for a member that cannot be stored, so that its uses compile.</summary>
    private IndexModel? StandIn(StateSlot slot)
    {
        var indexed = slot.Attributes.Find(GloAttributes.Indexed);
        var isUnique = indexed?.Argument<bool>("Unique") == true;
        var hasIndex = indexed is not null || slot.Type.StoredKind() == StoredKind.Persistent;
        return hasIndex && AssemblyReader.IsValidName(slot.StoredName) && _takenNames.Add(slot.StoredName)
            ? new IndexModel(slot.StoredName, [KeyPath.Unknown.Part], isUnique, IgnoreCase: false, IsImplied: false)
            : null;
    }

    private IndexModel? ReadMemberIndex(StoredMember member)
    {
        var facts = catalog.FactsOf(member);
        if (!HasIndex(facts) || !TakeName(facts.StoredName, member.Indexed?.Location() ?? member.Slot.Symbol.Location()))
        {
            return null;
        }

        if (member.Indexed is not { } indexed)
        {
            return Implied(member, facts);
        }

        if (member.Value.Kind != ValueKind.LazyCollection)
        {
            return Declared(facts.StoredName, indexed, [_paths.ToKey([facts])]);
        }

        if (indexed.Argument<bool>("Unique") || indexed.Argument<bool>("IgnoreCase"))
        {
            const string Reason = "a lazy collection has only the plain index that every reference has";
            Report(facts.StoredName, indexed, Reason, "Remove [Indexed], or use a List of OnDemand");
        }

        return Implied(member, facts);
    }

    private IndexModel? Implied(StoredMember member, MemberFacts facts)
    {
        var parts = member.Value.Descendants().ToList();
        var targets = parts.Where(part => part.IsReference).Select(part => part.Target)
            .Distinct<INamedTypeSymbol?>(SymbolEqualityComparer.Default);
        if (targets.ToList() is not [var target]
            || parts.Any(part => part.Kind == ValueKind.Embedded && catalog.HoldsReferences(part)))
        {
            return null;
        }

        var key = _paths.ToKey([facts with { KeyType = target, Traits = facts.Traits & MemberTraits.Nullable }]);
        return new IndexModel(facts.StoredName, [key.Part], IsUnique: false, IgnoreCase: false, IsImplied: true);
    }

    private IndexModel? ReadComposite(AttributeData attribute, List<StateSlot> broken)
    {
        var name = NameOf(attribute);
        var paths = attribute.Strings(1);
        if (!AssemblyReader.IsValidName(name))
        {
            problems.Report(Rules.InvalidName, attribute.Location(), name, "an index's name", "Use an identifier");
            return null;
        }

        if (paths.Length is 0 or > MaxParts)
        {
            Report(name, attribute, $"it has {paths.Length} parts", "Name one to four members");
            return null;
        }

        var keys = paths.Select(path => broken.Any(slot => slot.Name == path.Split('.')[0])
            ? KeyPath.Unknown with { IsText = true }
            : _paths.Resolve(type, path));
        return TakeName(name, attribute.Location()) ? Declared(name, attribute, [.. keys]) : null;
    }

    private IndexModel Declared(string name, AttributeData attribute, List<KeyPath> keys)
    {
        var ignoreCase = attribute.Argument<bool>("IgnoreCase");
        if (keys.Find(key => key.Failure is not null)?.Failure is var (reason, wayOut))
        {
            Report(name, attribute, reason, wayOut);
        }
        else if (keys.Count(key => key.Collections > 0) > 1)
        {
            const string Reason = "more than one of its parts goes through a collection";
            Report(name, attribute, Reason, "Keep one such part, and index the others apart");
        }
        else if (keys.GroupBy(key => key.Part.Path).FirstOrDefault(same => same.Key != "" && same.Count() > 1) is { } repeated)
        {
            Report(name, attribute, $"it names '{repeated.Key}' twice", "Remove one of the two");
        }
        else if (ignoreCase && !keys.Any(key => key.IsText))
        {
            Report(name, attribute, "it has no text whose case it could ignore", "Remove IgnoreCase");
        }

        return new IndexModel(
            name, [.. keys.Select(key => key.Part)], attribute.Argument<bool>("Unique"), ignoreCase, IsImplied: false);
    }

    private bool TakeName(string name, Location? location)
    {
        if (_takenNames.Add(name))
        {
            return true;
        }

        const string Reason = "another index or a reference in the class or its bases has that name";
        problems.Report(Rules.BadIndex, location, name, Reason, "Rename one of the two");
        return false;
    }

    private void RejectInEmbedded(List<StoredMember> members)
    {
        var indexes = members.Where(member => member.Indexed is not null)
            .Select(member => (member.Slot.StoredName, member.Indexed!))
            .Concat(Composites(type).Select(attribute => (NameOf(attribute), attribute)));
        foreach (var (name, attribute) in indexes)
        {
            const string WayOut = "Put [CompositeIndex] on the persistent class, with a path into this value";
            Report(name, attribute, $"'{type.Short()}' is an embedded type", WayOut);
        }
    }

    private void Report(string name, AttributeData attribute, string reason, string wayOut) =>
        problems.Report(Rules.BadIndex, attribute.Location(), name, reason, wayOut);
}
