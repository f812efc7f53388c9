using Glo.Model;

namespace Glo.Engine;

/// <summary>
/// The ways to read a class that a condition's shape allows, whatever its values. They are worked out once for a lambda. Which is
/// cheapest depends on the values, and is counted each time.
/// </summary>
/// <param name="Class">The class that is read.</param>
/// <param name="Indexes">Those whose first part the condition names.</param>
/// <param name="NamesId">Whether it tests the object's own id.</param>
/// <param name="ReachesOthers">Whether it reads members of other objects.</param>
internal sealed record Prospects(ClassSchema Class, IndexSchema[] Indexes, bool NamesId, bool ReachesOthers)
{
    public static Prospects None { get; } = new(null!, [], NamesId: false, ReachesOthers: false);

    public static Prospects Of(WhereStep where, ClassSchema type)
    {
        if (where.Plan?.Value is Prospects known && known.Class == type)
        {
            return known;
        }

        var shape = QueryShape.Of(where.Condition);
        var own = shape.Paths.FindAll(path => path.IsFromRoot);
        var indexes = Array.FindAll(type.Indexes, index => own.Exists(path => Names(path, index)));
        var found = new Prospects(type, indexes, own.Exists(path => path.IsRoot), shape.ClassesBehind.Any());
        where.Plan?.Value = found;
        return found;
    }

    public static bool Names(Operand value, IndexSchema index) =>
        value is MemberPath { Members: [var first, ..] } && first == index.Parts[0].Path[0];

    public Prospects And(Prospects other) => ReferenceEquals(this, None) ? other : new(
        Class, [.. Indexes.Union(other.Indexes)], NamesId || other.NamesId, ReachesOthers || other.ReachesOthers);
}
