using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>
/// Runs the due migrations within one transaction as if each had a release of its own: with a new session, on what the one
/// before has left, and with its own discards.
/// </summary>
internal sealed class MigrationChain(
    ISchemaChange change, List<Migration> due, SharedDatabase database, ObjCreator creator, ProgressMeter meter) : IDisposable
{
    /// <summary>The sessions and states, which last to the end, as one migration may hand instances to the next.</summary>
    private readonly Stack<IDisposable> _opened = [];
    private readonly HashSet<ObjId> _deleted = [];

    private bool HasStages => change.Stages.Count == due.Count;

    /// <param name="lastSession">The session that commits the change, in which the last migration runs.</param>
    public void Run(GloSession lastSession)
    {
        var original = Keep(new StoredState(Keep(change.OpenOld()), change.OldSchema!));
        var discards = new Discards(original.Schema, StageOf(0).Schema, due.ConvertAll(migration => migration.Plan.Discarded));
        var input = new MigrationInput(original, discards);
        var initial = due.Count > 1 ? Keep(Freeze(0)) : null;
        for (int position = 0; position < due.Count - 1; position++)
        {
            var stage = database with { Classes = new ClassBindings(StageOf(position).Schema, creator) };
            var session = Keep(new GloSession(new SessionCore(new BorrowedConnection(change.New), stage), "migration"));
            using (var transaction = session.BeginTransaction())
            {
                Run(input, session, stage.Classes);
                transaction.Commit();
            }

            input.Current?.Dispose();
            input = InputAfter(input, initial!);
            Advance(input);
        }

        Run(input, lastSession, database.Classes);
    }

    public void Dispose()
    {
        while (_opened.TryPop(out var opened))
        {
            opened.Dispose();
        }
    }

    private void Run(MigrationInput input, GloSession session, ClassBindings classes)
    {
        var migration = due[input.Position];
        var steps = new StepRunner(migration, input, session);
        steps.Run(new StepTargets(migration, input, classes), meter);
        steps.EnsureNoneWasMissed(() => Freeze(input.Position));
    }

    /// <summary>Deletes what a commit of the migration would, and gives the next one's input.</summary>
    private MigrationInput InputAfter(MigrationInput done, StoredState initial)
    {
        while (true)
        {
            if (HasStages)
            {
                Call.Finish(change.DeleteOrphansAsync(Call.Blocking));
            }

            var next = new MigrationInput(done.Original, done.Discards)
            {
                Position = done.Position + 1,
                Initial = initial,
                Current = Keep(Freeze(done.Position)),
                Stage = StageOf(done.Position),
                Deleted = _deleted,
            };
            if (!new PendingDeleteRules(change.New, next).Apply())
            {
                return next;
            }

            next.Current.Dispose();
        }
    }

    private void Advance(MigrationInput next)
    {
        if (HasStages)
        {
            Call.Finish(change.AdvanceAsync(Call.Blocking));
        }
        else if (NeedsStages(next))
        {
            throw new SchemaMismatchException(
                $"This GloServer is too old to run migration '{due[next.Position].Name}' together with those before it. "
                + "Nothing was changed. Upgrade the server, or open the database with the releases between first.");
        }
    }

    /// <summary>Whether earlier steps may have written what the next migration discards, or have left orphans.</summary>
    private bool NeedsStages(MigrationInput next)
    {
        var schema = next.Stage!.Schema;
        var owning = schema.Classes.SelectMany(type => type.ReferenceMembers).Where(member => member.MayOwn);
        return due.Take(next.Position).Any(migration => migration.Steps.Count > 0)
            && (due[next.Position].Plan.Discarded.Any(name => Discards.Find(schema, name) is not null)
                || owning.Any(next.IsFilled));
    }

    private CatalogEntry StageOf(int position) => change.Stages[HasStages ? position : 0];

    private StoredState Freeze(int position) => new(change.New, StageOf(position).Schema);

    private T Keep<T>(T resource)
        where T : IDisposable
    {
        _opened.Push(resource);
        return resource;
    }
}
