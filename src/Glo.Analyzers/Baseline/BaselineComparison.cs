using Glo.Generators.Schemas;
using Glo.Model;

namespace Glo.Analyzers.Baseline;

/// <summary>Upgrades from the released schema as a database would, and describes each loss with its likely repair.</summary>
internal sealed class BaselineComparison
{
    private readonly TypeSectionReader _released;
    private readonly PermanentIds _ids;
    private readonly TypeSectionReader _present;
    private readonly Dictionary<(bool IsClass, int Id), TypeSchema> _presentById;
    private readonly HashSet<int> _continuedMembers;

    private BaselineComparison(TypeSectionReader released, PermanentIds releasedIds, BaselineFile present)
    {
        _released = released;
        _ids = releasedIds.Next();
        _present = present.ReadTypes(_ids);
        _presentById = _present.Types.Values.ToDictionary(KeyOf);
        _continuedMembers = [.. released.Types.Values.SelectMany(type => type.OwnMembers).Select(_ids.Canonical)];
    }

    /// <param name="released">The types of the baseline.</param>
    /// <param name="releasedIds">The ids that reading the baseline gave out.</param>
    /// <param name="present">The generated schema.</param>
    public static List<UnsafeChange> Compare(TypeSectionReader released, PermanentIds releasedIds, BaselineFile present)
    {
        var comparison = new BaselineComparison(released, releasedIds, present);
        var renames = comparison.GuessTypeRenames();
        if (renames.Count > 0)
        {
            // A likely rename counts as done, so that the members which name the type add no errors to its own.
            foreach (var rename in renames)
            {
                comparison._present.SectionOf(rename.Value)[TypeSections.FormerNamesKey] = rename.Key.Name;
            }

            comparison = new BaselineComparison(released, releasedIds, present);
        }

        return
        [
            .. renames.Select(rename => comparison.TypeRemoved(rename.Key, rename.Value)),
            .. released.Types.Values.SelectMany(comparison.CompareType),
        ];
    }

    private static (bool IsClass, int Id) KeyOf(TypeSchema type) => (type is ClassSchema, type.Id);

    private static bool IsAlike(TypeSchema released, TypeSchema present) =>
        released.GetType() == present.GetType()
        && released.OwnMembers.Count(old => present.FindMemberOnceNamed(old.Name) is not null) * 2 >= released.OwnMembers.Count();

    private static bool Fits(MemberSchema released, MemberSchema present) =>
        Widening.Holds(released.Type, present.Type) && !Widening.LostEnumValues(released.Type, present.Type).Any();

    // A lazy collection also loses its table by becoming something else, which is better reported as a change of type.
    private static SchemaLoss Refine(SchemaLoss loss) =>
        loss is { Kind: LossKind.TableLost, Other.Type.IsLazyCollection: false }
            ? loss with { Kind = LossKind.TypeNarrowed }
            : loss;

    private static string RenameAdvice(string former, object? likely) => likely is null
        ? $"add [FormerName(\"{former}\")] if it was renamed"
        : $"add [FormerName(\"{former}\")] to '{likely}' if that is its new name";

    private TypeSchema? Successor(TypeSchema released) => _presentById.GetValueOrDefault(KeyOf(released));

    private Dictionary<TypeSchema, TypeSchema> GuessTypeRenames() => LikelyRenames.Find(
        _released.Types.Values.Where(type => Successor(type) is null),
        [.. _present.Types.Values.Except(_released.Types.Values.Select(Successor).OfType<TypeSchema>())],
        IsAlike);

    private IEnumerable<UnsafeChange> CompareType(TypeSchema released)
    {
        if (Successor(released) is not { } present)
        {
            return [TypeRemoved(released, likely: null)];
        }

        var losses = SchemaLoss.Find(released, present, _ids).Select(Refine).ToList();
        var renames = LikelyRenames.Find(
            losses.Where(loss => loss.Kind is LossKind.MemberGone or LossKind.ValuesMerged or LossKind.TableLost)
                .Select(loss => loss.Member!),
            [.. present.OwnMembers.Where(member => !_continuedMembers.Contains(member.Id))],
            Fits);
        return losses.SelectMany(loss => loss.Kind switch
        {
            LossKind.NowAbstract => [HierarchyChanged(released, present, "has become abstract")],
            LossKind.BaseLost => [HierarchyChanged(released, present, $"no longer derives from '{released.Base}'")],
            LossKind.TypeNarrowed =>
                [MemberChanged(loss, BaselineRules.TypeChanged, $"{loss.Member!.Type}", $"{loss.Other!.Type}")],
            LossKind.EnumValueLost => EnumValuesChanged(loss),
            _ => [MemberRemoved(loss.Member!, present, renames.GetValueOrDefault(loss.Member!))],
        });
    }

    private UnsafeChange TypeRemoved(TypeSchema released, TypeSchema? likely)
    {
        var kind = released is ClassSchema ? "class" : "embedded type";
        return new(BaselineRules.TypeRemoved, LineOf(released), kind, released.Name, RenameAdvice(released.Name, likely))
        {
            Type = likely?.Name,
            FormerName = likely is null ? null : released.Name,
        };
    }

    private UnsafeChange HierarchyChanged(TypeSchema released, TypeSchema present, string change) =>
        new(BaselineRules.HierarchyChanged, LineOf(released), present.Name, change) { Type = present.Name };

    private UnsafeChange MemberRemoved(MemberSchema released, TypeSchema owner, MemberSchema? likely) =>
        new(BaselineRules.MemberRemoved, LineOf(released), $"{released}", RenameAdvice(released.Name, likely))
        {
            Type = owner.Name,
            Member = likely?.Name,
            FormerName = likely is null ? null : released.Name,
        };

    private UnsafeChange MemberChanged(SchemaLoss loss, DiagnosticDescriptor rule, params object[] details) =>
        new(rule, LineOf(loss.Member!), [$"{loss.Other}", .. details])
        {
            Type = loss.Other!.DeclaringType.Name,
            Member = loss.Other.Name,
        };

    private IEnumerable<UnsafeChange> EnumValuesChanged(SchemaLoss loss) =>
        Widening.LostEnumValues(loss.Member!.Type, loss.Other!.Type).Select(lost => MemberChanged(
            loss,
            BaselineRules.EnumValueChanged,
            $"{lost.Name} = {lost.Number}",
            lost.NewNumber is null ? "is gone" : $"is now {lost.NewNumber}",
            lost.NewNumber is null ? $" {RenameAdvice(lost.Name, likely: null)}," : ""));

    private int LineOf(TypeSchema released) => _released.SectionOf(released).Line;

    private int LineOf(MemberSchema released) =>
        _released.PartsOf(released.DeclaringType, "Attribute").First(section => section.Path[2] == released.Name).Line;
}
