using Glo.Generators.Diagnostics;
using Glo.Generators.Schemas;

namespace Glo.Generators.Reading.Members;

/// <summary>Checks the former names of members. A type and its bases are one scope, since a member may move up.</summary>
internal static class MemberRenames
{
    public static void Check(List<StoredMember> members, List<MemberFacts> inherited, Problems problems)
    {
        var renames = inherited.GroupBy<MemberFacts, INamedTypeSymbol>(member => member.Owner, SymbolEqualityComparer.Default)
            .SelectMany(RenamesOf).ToList();
        foreach (var slot in members.Select(member => member.Slot))
        {
            foreach (var rename in renames.Where(rename => rename.IsInherited && rename.Name == slot.StoredName))
            {
                problems.Report(Rules.FormerNameClash, slot.Symbol.Location(), rename.Member, rename.Name, slot.DisplayName);
            }

            FormerNames.Check(slot.DisplayName, slot.Attributes, FindRival, problems);
            renames.AddRange(slot.FormerNames.Select(name => new Rename(name, slot.DisplayName, IsInherited: false)));

            string? FindRival(string name) => name == slot.StoredName
                ? null
                : members.Find(other => other.Slot.StoredName == name)?.Slot.DisplayName
                    ?? inherited.Find(other => other.StoredName == name)?.DisplayName
                    ?? renames.Find(rename => rename.Name == name)?.Member;
        }
    }

    private static IEnumerable<Rename> RenamesOf(IGrouping<INamedTypeSymbol, MemberFacts> members)
    {
        // A compiled assembly has the former names of its private members only in the sections that it exports.
        var exported = members.Any(member => member.FormerNames is null) ? AssemblyReader.ExportedSections(members.Key) : "";
        return members.SelectMany(member =>
            (member.FormerNames ?? TypeSections.FormerNamesOfMember(exported, member.StoredName))
            .Select(name => new Rename(name, member.DisplayName, IsInherited: true)));
    }

    private sealed record Rename(string Name, string Member, bool IsInherited);
}
