using Glo.Model;

namespace Glo.Api;

/// <summary>Finds the objects that the steps of a migration visit. An older database may not have had a class yet.</summary>
internal sealed class StepTargets(Migration migration, MigrationInput input, ClassBindings classes)
{
    private DatabaseSchema Stored => input.Original.Schema;

    private StoredState Latest => input.Current ?? input.Original;

    /// <summary>Their ids, in order.</summary>
    public List<ObjId> Of(MigrationStep step) =>
        [.. (step.Type is null ? Named(step.ClassName!) : Continuing(classes.Of(step.Type).Schema)).Order()];

    private static IEnumerable<ObjId> IdsOf(ClassSchema type, StoredState state) => state.Scan(type).Select(value => value.Id);

    private IEnumerable<ObjId> Named(string name)
    {
        bool wasDiscarded = input.Discards.IsBefore(name, input.Position);
        bool isReused = wasDiscarded
            && (Latest.Schema.FindTypeOnceNamed(name) is not null || input.Discards.IsAtOrAfter(name, input.Position));
        if (!isReused && Stored.Types.GetValueOrDefault(name) is ClassSchema stored)
        {
            return input.Current is null ? IdsOf(stored, input.Original) : Remaining(stored, wasDiscarded);
        }

        if ((input.Current?.Schema ?? classes.Schema).FindTypeOnceNamed(name) is ClassSchema present)
        {
            return Continuing(present);
        }

        // A misspelt name must not pass for a class that was never there while the real one's data is given up.
        var discardedFrom = migration.Plan.Discarded.Select(Discards.TypeIn).ToList();
        return !discardedFrom.Contains(name) && discardedFrom.Find(Stored.Types.ContainsKey) is { } real
            ? throw new SchemaMismatchException(
                $"Migration '{migration.Name}' visits {name}, which the database does not have, and discards "
                + $"data of {real}. Check the name.")
            : [];
    }

    /// <summary>The objects that the migration finds of another schema's class, and of its subclasses.</summary>
    private IEnumerable<ObjId> Continuing(ClassSchema type)
    {
        var matching = type.Derived.Select(Latest.Schema.Counterpart).OfType<ClassSchema>().ToList();
        return matching.Where(each => !each.SelfAndBases.Skip(1).Any(matching.Contains)).SelectMany(each => IdsOf(each, Latest));
    }

    /// <summary>Migrations of one release can share, by its name, a class that the first of them discards.</summary>
    private IEnumerable<ObjId> Remaining(ClassSchema stored, bool withDiscarded)
    {
        var kept = Continuing(stored).Where(id => Stored.FindClass(id.ClassId)?.IsA(stored) ?? true);
        HashSet<int> gone = [.. stored.Extent.Where(type => !Latest.Schema.HasObjectsOf(type.Id))
            .Where(type => withDiscarded || !input.Discards.IsBefore(type.Name, input.Position))
            .Select(type => type.Id)];
        return gone.Count == 0
            ? kept
            : kept.Concat(IdsOf(stored, input.Original).Where(id => gone.Contains(id.ClassId) && !input.Deleted.Contains(id)));
    }
}
