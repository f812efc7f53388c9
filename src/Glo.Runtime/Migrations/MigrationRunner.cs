using Glo.Connections;
using Glo.Model;
using Glo.Queries;
using Glo.Records;
using Glo.Schema;
using Glo.Sessions;
using Glo.Threading;

namespace Glo.Migrations;

/// <summary>Runs the migrations of a prepared change of schema, and commits it.</summary>
internal sealed class MigrationRunner(ISchemaChange change, SharedDatabase database, GloOptions options, CancellationToken token)
{
    private DatabaseSchema OldSchema => change.OldSchema!;

    public void Run()
    {
        var core = new SessionCore(change.New, database);
        using var session = new GloSession(core, "migration");
        using var transaction = session.BeginTransaction();
        if (options.Migrations.Where(migration => change.Migrations.Contains(migration.Name)).ToList() is [_, ..] due)
        {
            var source = change.OpenOld();
            using var old = new OldDatabase(source, OldSchema);
            due.ForEach(migration => Run(migration, source, old, session));
            EnsureAllStillLoad(due, core);
        }

        token.ThrowIfCancellationRequested();
        transaction.Commit();
    }

    private void Run(Migration migration, IReadConnection source, OldDatabase old, GloSession session)
    {
        using var view = source.OpenView();
        var steps = migration.Steps.SelectMany(
            step => ClassesFor(step, migration), (step, type) => (step.Visit, Query: new Query(type))).ToList();
        var meter = new ProgressMeter(options.MigrationProgress, token);
        meter.Begin(migration.Name, steps.Sum(step => Call.Result(view.CountAsync(step.Query, Call.Blocking))));
        foreach (var (visit, query) in steps)
        {
            var stream = Call.Result(view.OpenAsync(query, Call.Blocking));
            for (List<StoredRecord> batch = [];
                Call.Result(stream.ReadAsync(batch, RecordStream.Batch, Call.Blocking));
                batch.Clear())
            {
                batch.ForEach(record => Visit(migration, visit, old.ToObject(record), session));
                meter.Advance(batch.Count);
            }
        }
    }

    private static void Visit(Migration migration, Action<GenericObject, GloSession> visit, GenericObject old, GloSession session)
    {
        try
        {
            visit(old, session);
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            throw new GloException(
                $"Migration '{migration.Name}' failed at {old}, and nothing was changed: {exception.Message}", exception);
        }
    }

    /// <summary>The topmost of the stored classes that a step is for. An older database may not have had the class yet.</summary>
    private IEnumerable<ClassSchema> ClassesFor(MigrationStep step, Migration migration)
    {
        if (step.Type is null && OldSchema.Types.GetValueOrDefault(step.ClassName!) is ClassSchema stored)
        {
            return [stored];
        }

        var present = step.Type is null
            ? database.Classes.Schema.Types.GetValueOrDefault(step.ClassName!) as ClassSchema
            : database.Classes.Of(step.Type).Schema;
        if (present is not null)
        {
            var matching = present.Derived.Select(OldSchema.Counterpart).OfType<ClassSchema>().ToList();
            return matching.Where(type => !type.SelfAndBases.Skip(1).Any(matching.Contains));
        }

        // A misspelt name must not pass for a class that was never there while the real one's data is given up.
        var discardedFrom = migration.Plan.Discarded.Select(TypeIn).ToList();
        return !discardedFrom.Contains(step.ClassName!) && discardedFrom.Find(OldSchema.Types.ContainsKey) is { } real
            ? throw new SchemaMismatchException(
                $"Migration '{migration.Name}' visits {step.ClassName}, which the database does not have, and discards "
                + $"data of {real}. Check the name.")
            : [];
    }

    private static bool Embeds(StoredType type, HashSet<int> embeddedIds, HashSet<TypeSchema> seen) =>
        type.Kind != TypeKind.Embedded ? type.Parts.Any(part => Embeds(part, embeddedIds, seen))
        : type.Named!.SelfAndBases.Any(level => embeddedIds.Contains(level.Id))
            || (seen.Add(type.Named) && type.Parts.Any(part => Embeds(part, embeddedIds, seen)));

    private static string TypeIn(string discarded) => discarded.Split('.')[0];

    /// <summary>Without a member or a base class, keys may have become equal and references of the wrong class.</summary>
    private void EnsureAllStillLoad(List<Migration> due, SessionCore session)
    {
        List<string> discarded = [.. due.SelectMany(migration => migration.Plan.Discarded)];
        bool losesABase = discarded.Exists(name => name.EndsWith(".base", StringComparison.Ordinal));
        HashSet<int> reduced = [.. discarded.Select(name => OldSchema.Types.GetValueOrDefault(TypeIn(name)))
            .Where(type => type is not (null or ClassSchema)).Select(type => type!.Id)];
        foreach (var root in database.Classes.Schema.Classes.Where(type => type.Members.Any(member => member.DeclaringType == type
            && ((losesABase && member.References.Length > 1) || Embeds(member.Type, reduced, [])))))
        {
            try
            {
                var source = new SelectionSource(session, database.Classes.Of(root).All, IsTracked: false);
                using var objects = new ResultReader<object>(source, token);
                while (objects.MoveNext())
                {
                    token.ThrowIfCancellationRequested();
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
