using Glo.Generators.Diagnostics;
using Glo.Generators.Reading.Values;

namespace Glo.Generators.Reading.Members;

internal static class MemberReader
{
    /// <summary>Gives the stored members in the order of their positions, without those that have errors.</summary>
    public static List<StoredMember> Read(
        INamedTypeSymbol type, List<StateSlot> slots, Compilation compilation, Problems problems)
    {
        var members = new List<StoredMember>();
        foreach (var slot in slots.Where(slot => slot.IsStored))
        {
            if (!AssemblyReader.IsValidName(slot.StoredName))
            {
                problems.Report(
                    Rules.InvalidName,
                    slot.Symbol.Location(),
                    slot.StoredName,
                    $"the stored name of '{slot.DisplayName}'",
                    "Rename the member so that a letter follows its underscores");
            }
            else if (members.Find(member => member.Slot.StoredName == slot.StoredName) is { } first)
            {
                var isParameter = slot.Symbol is IParameterSymbol || first.Slot.Symbol is IParameterSymbol;
                MemberRules.ReportClash(slot, first.Slot.DisplayName, MemberRules.ClashAdvice(isParameter), problems);
            }
            else if (new MemberValueReader(type, slot, compilation, problems).Read() is { } value)
            {
                members.Add(new StoredMember(slot, value));
            }
        }

        return members;
    }
}
