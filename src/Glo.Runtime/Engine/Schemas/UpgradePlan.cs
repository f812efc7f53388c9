using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>
/// Gives the program's schema its ids, once for each due migration. The schemas of the releases between are not known, so
/// every migration runs under the program's classes. But what a later migration discards lasts until its turn, wherever those
/// classes can still hold it.
/// </summary>
internal sealed class UpgradePlan
{
    private readonly CatalogEntry? _stored;
    private readonly string _text;
    private readonly List<MigrationPlan> _due;
    private readonly HashSet<string> _discarded;
    private readonly Discards? _discards;

    public UpgradePlan(CatalogEntry? stored, string text, List<MigrationPlan> due)
    {
        _stored = stored;
        _text = text;
        _due = due;
        _discarded = [.. due.SelectMany(migration => migration.Discarded)];
        AtOnce = Next(stored, _discarded);
        if (stored is null)
        {
            return;
        }

        _discards = new Discards(stored.Schema, AtOnce.Schema, due.ConvertAll(migration => migration.Discarded));
        var renamed = ProblemsOf(AtOnce, _discarded).FindAll(name => _discards.FirstOf(name) >= 0);
        if (renamed.Count > 0)
        {
            _discarded.UnionWith(renamed);
            AtOnce = Next(stored, _discarded);
        }

        Losses = Compare(AtOnce, _discarded) is { Problems.Count: > 0 } comparison ? comparison : null;
    }

    /// <summary>The schema with all discards applied in one step.</summary>
    public CatalogEntry AtOnce { get; }

    /// <summary>What the database would lose that no migration gives up, if anything.</summary>
    public SchemaComparison? Losses { get; }

    private DatabaseSchema Stored => _stored!.Schema;

    /// <summary>The schema under which each migration runs. The last is the one that the database keeps.</summary>
    public List<CatalogEntry> Stages()
    {
        List<CatalogEntry> stages = [FirstStage()];
        for (int position = 1; position < _due.Count; position++)
        {
            var discarded = DiscardedAt(position, stages[^1]);
            stages.Add(discarded.Count == 0 ? stages[^1] : Next(stages[^1], discarded));
        }

        return stages;
    }

    /// <summary>For each member that a later migration retypes, the stored member whose values it has until then.</summary>
    public Dictionary<MemberSchema, MemberSchema> PredecessorsIn(CatalogEntry firstStage)
    {
        Dictionary<MemberSchema, MemberSchema> predecessors = [];
        foreach (var member in StoredMembers())
        {
            if (Discards.Find(firstStage.Schema, $"{member}") is MemberSchema successor
                && OriginOf(successor, firstStage) is null
                && !_discards!.IsBefore($"{member}", 1))
            {
                predecessors[successor] = member;
            }
        }

        return predecessors;
    }

    private static IEnumerable<ClassSchema> TargetsOf(StoredType type, HashSet<StoredType> seen) =>
        type.Named is ClassSchema target ? target.Extent
        : seen.Add(type) ? type.Parts.SelectMany(part => TargetsOf(part, seen))
        : [];

    private CatalogEntry FirstStage()
    {
        HashSet<string> early = [.. _discarded.Where(name => !CanWait(name))];
        while (true)
        {
            var stage = Next(_stored, early);
            int count = early.Count;
            early.UnionWith([.. ProblemsOf(stage, early), .. WouldDangle(stage)]);
            if (early.Count == count)
            {
                return stage;
            }
        }
    }

    /// <summary>Whether a later migration discards it, and the program has something new under its name.</summary>
    private bool CanWait(string name) => _discards!.FirstOf(name) > 0
        && Discards.Find(AtOnce.Schema, name) is { } successor
        && OriginOf(successor, AtOnce) is null;

    /// <summary>The members to be discarded later whose targets are dropped in this stage, so that they must go too.</summary>
    private IEnumerable<string> WouldDangle(CatalogEntry stage) => StoredMembers()
        .Where(member => AtOnce.Counterpart(member, AtOnce.Schema.Counterpart(member.DeclaringType)) is null)
        .Where(member => TargetsOf(member.Type, []).Any(type => !Restructuring.Survives(type, stage.Schema.FindClass(type.Id))))
        .Select(member => $"{member}");

    /// <summary>What a migration discards, by the program's names.</summary>
    private HashSet<string> DiscardedAt(int position, CatalogEntry before)
    {
        HashSet<string> discarded = [];
        foreach (string name in _due[position].Discarded)
        {
            if (Discards.Find(before.Schema, name) is not { } found)
            {
                continue;
            }

            // Another type or member may have been renamed to the discarded name.
            bool isAnother = _discards!.IsStored(name) && _discards.FirstOf(name) == position
                && OriginOf(found, before) is { } origin && $"{origin}" != name;
            if (!isAnother)
            {
                discarded.Add($"{found}");
            }
        }

        return discarded;
    }

    /// <summary>The stored type or member that one of a later schema continues, if any.</summary>
    private object? OriginOf(object typeOrMember, CatalogEntry entry) => typeOrMember is MemberSchema member
        ? StoredMembers().FirstOrDefault(stored => entry.Ids.Canonical(stored) == member.Id)
        : Stored.Counterpart((TypeSchema)typeOrMember);

    private IEnumerable<MemberSchema> StoredMembers() => Stored.Types.Values.SelectMany(type => type.OwnMembers);

    private SchemaComparison Compare(CatalogEntry entry, HashSet<string> discarded) =>
        new(Stored, entry.Schema, entry.Ids, discarded);

    private List<string> ProblemsOf(CatalogEntry entry, HashSet<string> discarded) =>
        Compare(entry, discarded).Problems.ConvertAll(problem => problem.Name);

    private CatalogEntry Next(CatalogEntry? before, HashSet<string> discarded)
    {
        var ids = before?.Ids.Next() ?? PermanentIds.OfNewDatabase();
        _due.ForEach(migration => ids.NoteRun(migration.Name));
        if (before is not null && discarded.Count > 0)
        {
            Forget(before.Schema, discarded, ids);
        }

        return new CatalogEntry(_text, SchemaReader.Read(_text, ids), ids);
    }

    /// <summary>A class that has become abstract only gives up its objects. It stays the same class for its subclasses.</summary>
    private void Forget(DatabaseSchema before, HashSet<string> discarded, PermanentIds ids)
    {
        var wanted = SchemaReader.Read(_text, PermanentIds.OfNewDatabase());
        foreach (var type in before.Types.Values)
        {
            bool isAbstractNow = wanted.Types.GetValueOrDefault(type.Name) is ClassSchema { IsAbstract: true };
            if (discarded.Contains(type.Name) && !isAbstractNow)
            {
                ids.Forget(type);
            }

            Array.ForEach(Array.FindAll(type.Members, member => discarded.Contains($"{member}")), ids.Forget);
        }
    }
}
