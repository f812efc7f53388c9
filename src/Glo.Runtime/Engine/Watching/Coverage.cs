using Glo.LowerSeam;
using Glo.Model;

namespace Glo.Engine;

/// <summary>Which objects a scope covers.</summary>
internal static class Coverage
{
    public static FollowedCollection CollectionOf(RecordTables records, GraphScope scope) =>
        new(scope.Root, records.MemberOf(new LazyMember(scope.Root, scope.Collection!.Value)).EntriesTable, scope.Depth);

    public static ValueTask<HashSet<ObjId>> ReadAsync(RecordTables records, GraphScope scope, Call call) =>
        scope.Collection is null
            ? ReferenceWalk.ReachAsync(records, [scope.Root], scope.Depth, int.MaxValue, call)!
            : ReadAsync(records, CollectionOf(records, scope), call);

    public static async ValueTask<HashSet<ObjId>> ReadAsync(RecordTables records, FollowedCollection collection, Call call)
    {
        List<Row> entries = [];
        await records.ScanAsync(collection.Entries, collection.Owner, ScanWindow.All, entries, call).ConfigureAwait(false);
        var roots = entries.ConvertAll(entry => LazyEntry.Read(entry).Target);
        return (await ReferenceWalk.ReachAsync(records, roots, collection.Depth, int.MaxValue, call).ConfigureAwait(false))!;
    }

    /// <summary>Whether a commit may have changed which objects a scope covers.</summary>
    public static bool IsTouched(
        ObjId root, DeepMode depth, IReadOnlySet<ObjId> covered, ObjectChanges changes, DatabaseSchema schema) =>
        changes.Kinds.ContainsKey(root)
        || (depth != DeepMode.Flat && changes.HasAnyOf(covered) && HasReferrerAmong(covered, changes, schema));

    private static bool HasReferrerAmong(IReadOnlySet<ObjId> covered, ObjectChanges changes, DatabaseSchema schema) =>
        changes.Kinds.Keys.Any(id => covered.Contains(id) && schema.ClassOf(id).ReferenceMembers.Length > 0);
}
