using Glo.Generators.Diagnostics;
using Glo.Generators.Reading.Values;

namespace Glo.Generators.Reading.Members;

/// <summary>The checks of a stored member that look beyond its own type.</summary>
internal static class MemberRules
{
    public static void Check(INamedTypeSymbol type, List<StoredMember> members, MemberCatalog catalog, Problems problems)
    {
        var inherited = catalog.Inherited(type).ToList();
        MemberRenames.Check(members, inherited, problems);
        foreach (var member in members)
        {
            CheckName(member.Slot, inherited, problems);
            CheckReferenceAttributes(member, catalog, problems);
            CheckConverters(member, catalog, problems);
        }
    }

    public static void ReportClash(StateSlot slot, string other, string wayOut, Problems problems) =>
        problems.Report(Rules.MemberNameClash, slot.Symbol.Location(), slot.DisplayName, other, slot.StoredName, wayOut);

    public static string ClashAdvice(bool isParameter) => isParameter
        ? "A constructor parameter is state once a method or accessor uses it: use the member there instead"
        : "Rename one, or mark one [Transient]";

    private static void CheckName(StateSlot slot, List<MemberFacts> inherited, Problems problems)
    {
        var type = slot.Symbol.ContainingType;
        if (slot.StoredName == "ObjId" && slot.Name != "ObjId" && type.StoredKind() == StoredKind.Persistent)
        {
            var wayOut = $"Rename '{slot.Name}', which is stored under that name";
            problems.Report(Rules.ReservedName, slot.Symbol.Location(), type.Short(), "ObjId", wayOut);
        }
        else if (inherited.Find(other => other.StoredName == slot.StoredName) is { } other)
        {
            var wayOut = slot.Symbol.IsOverride
                ? "The override has a field of its own: let its accessors call base, or make the base property abstract"
                : ClashAdvice(slot.Symbol is IParameterSymbol);
            ReportClash(slot, other.DisplayName, wayOut, problems);
        }
    }

    private static void CheckReferenceAttributes(StoredMember member, MemberCatalog catalog, Problems problems)
    {
        if (member.Value.Descendants().Any(value => value.IsReference))
        {
            if (member is { SetsNull: true, Value: { Kind: ValueKind.Reference, AdmitsNull: false } })
            {
                problems.Report(Rules.SetNullOnNonNullable, member.OnDelete!.Location(), member.Slot.DisplayName);
            }

            return;
        }

        foreach (var attribute in new[] { member.Dependent, member.OnDelete }.OfType<AttributeData>())
        {
            var (reason, wayOut) = catalog.HoldsReferences(member.Value)
                ? ("its references are inside an embedded value", "Move the attribute to the member of the embedded type")
                : ("it refers to no persistent class", "Remove the attribute");
            problems.Report(
                Rules.NotAReference, attribute.Location(), member.Slot.DisplayName, attribute.ShortName(), reason, wayOut);
        }
    }

    private static void CheckConverters(StoredMember member, MemberCatalog catalog, Problems problems)
    {
        var conversions = member.Value.Descendants().Where(value => value.Kind == ValueKind.Converted);
        if (conversions.FirstOrDefault(catalog.HoldsReferences) is { } converted)
        {
            problems.Report(
                Rules.BadConverter,
                member.Slot.Symbol.Location(),
                converted.Converter!.Short(),
                "its stored type holds references",
                "Keep the references in members of their own, or convert to ObjId");
        }
    }
}
