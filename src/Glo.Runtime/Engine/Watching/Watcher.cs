using Glo.Model;

namespace Glo.Engine;

/// <summary>A commit as a watcher sees it.</summary>
internal sealed record WatchedCommit(ObjectChanges Changes, RecordTables Before, RecordTables After);

/// <summary>Works out what a commit means for one watch. It runs on the thread that delivers, so it may block.</summary>
internal abstract class Watcher
{
    public static Watcher For(Query query) =>
        QueryShape.DependsOnlyOnItsRecord(query) ? new FilterWatcher(query) : new QueryWatcher(query);

    public abstract IEnumerable<ObjChange> Examine(WatchedCommit commit);

    /// <summary>Drops its cached state, after commits that it has not seen.</summary>
    public virtual void Forget()
    {
    }
}

/// <summary>Every object of every class.</summary>
internal sealed class DatabaseWatcher : Watcher
{
    public override IEnumerable<ObjChange> Examine(WatchedCommit commit) =>
        commit.Changes.Kinds.Select(change => new ObjChange(change.Value, change.Key));
}

/// <summary>Tests each changed object, as it was and as it is.</summary>
internal sealed class FilterWatcher(Query query) : Watcher
{
    public override IEnumerable<ObjChange> Examine(WatchedCommit commit)
    {
        var ids = commit.Changes.Kinds.Keys.Where(id => commit.After.Schema.ClassOf(id).IsA(query.Class));
        return ids.Chunk(RecordStream.BatchSize).SelectMany(batch => batch
            .Zip(Match(commit.Before, batch), Match(commit.After, batch))
            .Select(each => commit.Changes.ChangeFor(each.First, wasWithin: each.Second, isWithin: each.Third))
            .OfType<ObjChange>());
    }

    private List<bool> Match(RecordTables records, ObjId[] ids)
    {
        if (query.Index is null && !query.Steps.OfType<WhereStep>().Any())
        {
            return [.. ids.Select(_ => true)];
        }

        List<StoredRecord> found = [];
        Call.Finish(records.LoadAsync([.. ids], found, Call.Blocking));
        var ranges = query.Index is null ? null : IndexRanges.Of(query.Index, query.Filter);
        var candidates = found.FindAll(record => record.Exists && ranges?.Admits(record) != false);
        var test = new Compiler(new QueryRun(records, query.Memory), query.Class)
            .Compile(Condition.Join(isAnd: true, query.Steps.OfType<WhereStep>().Select(step => step.Condition)));
        var passed = Call.Result(test.FilterAsync(new RecordFrame().Take(candidates), Call.Blocking));
        HashSet<ObjId> matches = [.. passed.Rows.ToArray().Select(row => candidates[row].Id)];
        return [.. ids.Select(matches.Contains)];
    }
}

/// <summary>Remembers its members, and reads them again after a commit that may have changed them.</summary>
internal abstract class MembersWatcher : Watcher
{
    private HashSet<ObjId>? _members;

    public sealed override IEnumerable<ObjChange> Examine(WatchedCommit commit)
    {
        var before = _members ?? Read(commit.Before);
        var after = IsTouched(before, commit.Changes, commit.After.Schema) ? Read(commit.After) : before;
        _members = after;

        // Most commits concern few of the watches, so this case has to be cheap.
        return before == after && !commit.Changes.HasAnyOf(after) ? [] : Compare(before, after, commit.Changes);
    }

    public sealed override void Forget() => _members = null;

    protected abstract HashSet<ObjId> Read(RecordTables records);

    protected abstract bool IsTouched(HashSet<ObjId> members, ObjectChanges changes, DatabaseSchema schema);

    private static IEnumerable<ObjChange> Compare(HashSet<ObjId> before, HashSet<ObjId> after, ObjectChanges changes)
    {
        var moved = before == after
            ? []
            : before.Where(id => !after.Contains(id)).Concat(after.Where(id => !before.Contains(id)));
        return changes.Kinds.Keys.Where(after.Contains).Union(moved).Order()
            .Select(id => changes.ChangeFor(id, before.Contains(id), after.Contains(id)))
            .OfType<ObjChange>();
    }
}

internal sealed class GraphWatcher(GraphScope scope) : MembersWatcher
{
    protected override HashSet<ObjId> Read(RecordTables records) =>
        Call.Result(Coverage.ReadAsync(records, scope, Call.Blocking));

    protected override bool IsTouched(HashSet<ObjId> members, ObjectChanges changes, DatabaseSchema schema) =>
        Coverage.IsTouched(scope.Root, scope.Depth, members, changes, schema);
}

/// <summary>For a query whose members also depend on other objects: through a window, a reference or a lazy collection.</summary>
internal sealed class QueryWatcher(Query query) : MembersWatcher
{
    private readonly HashSet<TypeSchema> _sources = [query.Class, .. QueryShape.Of(query).ClassesBehind];

    protected override HashSet<ObjId> Read(RecordTables records)
    {
        var stream = Call.Result(Planner.PlanAsync(records, query, Purpose.Read, Call.Blocking));
        return [.. Call.Result(stream.ReadIdsAsync(int.MaxValue, Call.Blocking))];
    }

    protected override bool IsTouched(HashSet<ObjId> members, ObjectChanges changes, DatabaseSchema schema) =>
        changes.Classes.Exists(type => _sources.Any(type.IsA));
}
