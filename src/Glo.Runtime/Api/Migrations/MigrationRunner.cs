using Glo.Common;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>Runs the migrations of a prepared change of schema, and commits it.</summary>
internal sealed class MigrationRunner(ISchemaChange change, SharedDatabase database, ObjCreator creator, ProgressMeter meter)
{
    public void Run(IEnumerable<Migration> migrations)
    {
        var core = new SessionCore(change.New, database);
        using var session = new GloSession(core, "migration");
        using var transaction = session.BeginTransaction();
        if (migrations.Where(migration => change.Migrations.Contains(migration.Name)).ToList() is [_, ..] due)
        {
            using var chain = new MigrationChain(change, due, database, creator, meter);
            chain.Run(session);
            EnsureAllStillLoad(due, core);
        }

        meter.Token.ThrowIfCancellationRequested();
        transaction.Commit();
    }

    private static bool Embeds(StoredType type, HashSet<int> embeddedIds, HashSet<TypeSchema> seen) =>
        type.Kind != TypeKind.Embedded ? type.Parts.Any(part => Embeds(part, embeddedIds, seen))
        : type.Named!.SelfAndBases.Any(level => embeddedIds.Contains(level.Id))
            || (seen.Add(type.Named) && type.Parts.Any(part => Embeds(part, embeddedIds, seen)));

    /// <summary>Without a member or a base class, keys may have become equal and references of the wrong class.</summary>
    private void EnsureAllStillLoad(List<Migration> due, SessionCore session)
    {
        List<string> discarded = [.. due.SelectMany(migration => migration.Plan.Discarded)];
        bool losesABase = discarded.Exists(name => name.EndsWith(".base", StringComparison.Ordinal));
        HashSet<int> reduced = [.. discarded.Select(name => database.Classes.Schema.FindTypeOnceNamed(Discards.TypeIn(name)))
            .Where(type => type is not (null or ClassSchema)).Select(type => type!.Id)];
        foreach (var root in database.Classes.Schema.Classes.Where(type => type.Members.Any(member => member.DeclaringType == type
            && ((losesABase && member.References.Length > 1) || Embeds(member.Type, reduced, [])))))
        {
            try
            {
                var source = new SelectionSource(session, database.Classes.Of(root).All, IsTracked: false);
                using var objects = source.Enumerate<object>(meter.Token);
                session.Rehasher.LastCollision = null;
                while (objects.MoveNext())
                {
                    meter.Token.ThrowIfCancellationRequested();
                }

                if (session.Rehasher.LastCollision is { } owner)
                {
                    throw new GloException($"two keys in a set or dictionary of {owner} are equal now, so one would be hidden.");
                }
            }
            catch (GloException exception)
            {
                throw new SchemaMismatchException(
                    $"After the migration some objects of {root} could not be loaded, so nothing was changed. Discard the "
                    + $"member that holds the value too, and set it anew. The load said: {exception.Message}");
            }
        }
    }
}
