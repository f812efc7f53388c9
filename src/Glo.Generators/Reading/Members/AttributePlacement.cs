using Glo.Generators.Diagnostics;

namespace Glo.Generators.Reading.Members;

/// <summary>Finds the attributes that ask for something on a member that is not stored.</summary>
internal static class AttributePlacement
{
    private static readonly string[] NeedStoredState =
    [
        GloAttributes.Indexed, GloAttributes.Dependent, GloAttributes.OnDelete, GloAttributes.Converter, GloAttributes.FormerName,
    ];

    public static void Report(AttributeData attribute, string target, string reason, string wayOut, Problems problems) =>
        problems.Report(Rules.MisplacedAttribute, attribute.Location(), target, attribute.ShortName(), reason, wayOut);

    public static void Check(INamedTypeSymbol type, List<StateSlot> slots, Problems problems)
    {
        var candidates = type.GetMembers().Where(member => member is IFieldSymbol or IPropertySymbol)
            .Concat(type.InstanceConstructors.SelectMany(constructor => constructor.Parameters));
        foreach (var symbol in candidates)
        {
            foreach (var attribute in symbol.GetAttributes().Where(attribute => NeedStoredState.Any(attribute.Is)))
            {
                var slot = slots.Find(slot => slot.Attributes.Any(own => Equals(own.Location(), attribute.Location())));
                if (slot is not { IsStored: true })
                {
                    var (reason, wayOut) = slot is null
                        ? ("it holds no instance state", "Move the attribute to the field or auto-property that holds the value")
                        : ("it is [Transient]", "Remove one of the two attributes");
                    Report(attribute, $"{type.Name}.{symbol.Name}", reason, wayOut, problems);
                }
            }
        }

        foreach (var slot in slots.Where(slot => slot.IsStored))
        {
            if (StateFinder.Wrapper(slot, slots)?.Attribute(GloAttributes.Transient) is { } transient)
            {
                var reason = $"the state is in '{slot.Name}', which is stored";
                var wayOut = $"Move the attribute to '{slot.Name}', or remove it";
                Report(transient, $"{type.Name}.{slot.StoredName}", reason, wayOut, problems);
            }
        }
    }
}
