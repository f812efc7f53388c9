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
            EnsureKeysStayDistinct(due, core);
        }

        meter.Token.ThrowIfCancellationRequested();
        transaction.Commit();
    }

    private static bool Embeds(StoredType type, HashSet<int> embeddedIds, HashSet<TypeSchema> seen) =>
        type.Kind != TypeKind.Embedded ? type.Parts.Any(part => Embeds(part, embeddedIds, seen))
        : type.Named!.SelfAndBases.Any(level => embeddedIds.Contains(level.Id))
            || (seen.Add(type.Named) && type.Parts.Any(part => Embeds(part, embeddedIds, seen)));

    /// <summary>Keys may have become equal when their embedded type lost a member. Only the program can hash them.</summary>
    private void EnsureKeysStayDistinct(List<Migration> due, SessionCore session)
    {
        var schema = database.Classes.Schema;
        HashSet<int> reduced = [.. due.SelectMany(migration => migration.Plan.Discarded)
            .Select(name => schema.FindTypeOnceNamed(Discards.TypeIn(name)))
            .Where(type => type is not (null or ClassSchema)).Select(type => type!.Id)];
        var owners = schema.Classes.Where(type => type.OwnMembers.Any(member => Embeds(member.Type, reduced, [])));
        foreach (var root in owners)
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
