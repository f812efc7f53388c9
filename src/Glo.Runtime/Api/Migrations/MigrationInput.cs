using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>
/// The database as a migration finds it. For the first that is the stored state. A later one finds the work of those before
/// it, which is in the program's schema, together with the stored values for which that schema has no room.
/// </summary>
/// <param name="original">The database before Open.</param>
/// <param name="discards">What the due migrations give up.</param>
internal sealed class MigrationInput(StoredState original, Discards discards)
{
    private readonly Dictionary<TypeSchema, HashSet<MemberSchema>> _filled = [];

    public StoredState Original => original;

    public Discards Discards => discards;

    /// <summary>The migration's position among the due ones.</summary>
    public int Position { get; init; }

    /// <summary>The stored objects in the program's schema, before any migration. Null for the first migration.</summary>
    public StoredState? Initial { get; init; }

    /// <summary>What the migration before has left. Null for the first migration.</summary>
    public StoredState? Current { get; init; }

    /// <summary>The schema of <see cref="Current"/>, with its ids.</summary>
    public CatalogEntry? Stage { get; init; }

    /// <summary>The objects of classes that the program no longer has, which a delete rule has taken meanwhile.</summary>
    public HashSet<ObjId> Deleted { get; init; } = [];

    /// <summary>The members that differ in any object of a class that two stages both have. They are the later's.</summary>
    public static HashSet<MemberSchema> ChangedMembers(ClassSchema type, StoredState before, StoredState after)
    {
        HashSet<MemberSchema> changed = [];
        foreach (var batch in after.Scan(type).Chunk(IRecordStream.Batch))
        {
            var earlier = before.Load(batch.Select(value => value.Id));
            foreach (var value in batch.Where(value => earlier.ContainsKey(value.Id)))
            {
                var unchanged = Array.FindAll(value.Type.Members, member => !changed.Contains(member));
                changed.UnionWith(unchanged.Where(member => value.Differs(member, earlier[value.Id])));
            }
        }

        return changed;
    }

    public List<OldValue> Load(ObjId[] ids)
    {
        var (stored, initial, current) = (original.Load(ids), Initial?.Load(ids), Current?.Load(ids));
        return [.. ids.Select(id => new OldValue(
            this, stored.GetValueOrDefault(id), initial?.GetValueOrDefault(id), current?.GetValueOrDefault(id)))];
    }

    /// <summary>Whether an earlier migration has deleted a stored object.</summary>
    public bool IsDeleted(ObjId id) =>
        Deleted.Contains(id) || (Current is not null && Current.Schema.HasObjectsOf(id.ClassId) && Current.Load([id]).Count == 0);

    /// <summary>Whether an earlier migration has changed a class's member in any stored object.</summary>
    public bool IsFilled(MemberSchema member)
    {
        if (member.DeclaringType is not ClassSchema type)
        {
            return false;
        }

        if (!_filled.TryGetValue(type, out var filled))
        {
            _filled[type] = filled = ChangedMembers(type, Initial!, Current!);
        }

        return filled.Contains(member);
    }

    /// <summary>Whether an earlier migration has discarded a stored member, or its type.</summary>
    public bool WasDiscarded(MemberSchema member, TypeSchema owner) => discards.IsBefore($"{member}", Position)
        || (member.DeclaringType != owner && discards.IsBefore($"{owner}.base", Position));
}
