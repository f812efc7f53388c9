using Glo.Engine;
using Glo.Model;

namespace Glo.Server;

/// <summary>
/// Finds what a client will need to build objects: all that their records reach through plain references. The server cannot know
/// what the session has loaded already, so it keeps to a budget, and learns from whether the client asks for the rest.
/// </summary>
internal sealed class GraphPrefetch
{
    private const int MinObjects = 64, FirstObjects = 16 * 1024, MaxObjects = 128 * 1024;
    private const int MaxBytes = 16 * 1024 * 1024;

    private int _budget = FirstObjects;
    private bool _wasCutShort;

    /// <summary>Returns whether everything that the roots reach was found.</summary>
    public async ValueTask<bool> RunAsync(
        LocalView view, List<StoredRecord> roots, List<StoredRecord> reached, bool isFollowUp, Call call)
    {
        if (_wasCutShort)
        {
            _budget = isFollowUp ? Math.Clamp(_budget * 8, FirstObjects, MaxObjects) : Math.Max(_budget / 8, MinObjects);
            _wasCutShort = false;
        }

        try
        {
            return !roots.Exists(record => LoadsOthers(view, record)) || await WalkAsync(view, roots, reached, call);
        }
        catch (GloException exception) when (exception is SchemaMismatchException or CorruptDataException)
        {
            // That is only an error if the client needs the object, and then it will ask for it.
            return false;
        }
    }

    private static bool LoadsOthers(LocalView view, StoredRecord record) =>
        record.Exists && view.Records.Schema.ClassOf(record.Id).LoadsOthers;

    private static List<ObjId> TargetsOf(LocalView view, List<StoredRecord> level, HashSet<ObjId> seen)
    {
        List<FoundReference> references = [];
        foreach (var record in level.Where(record => LoadsOthers(view, record)))
        {
            Array.ForEach(view.Records.Schema.ClassOf(record.Id).ReferenceMembers,
                member => StoredReferences.Collect(record.Members.Span, member, references));
        }

        return [.. references.Where(reference => !reference.Kind.IsLazy && seen.Add(reference.Target))
            .Select(reference => reference.Target)];
    }

    private async ValueTask<bool> WalkAsync(LocalView view, List<StoredRecord> level, List<StoredRecord> reached, Call call)
    {
        HashSet<ObjId> seen = [.. level.Select(record => record.Id)];
        long bytes = 0;
        while (TargetsOf(view, level, seen) is [_, ..] targets)
        {
            if (reached.Count + targets.Count > _budget)
            {
                _wasCutShort = true;
                return false;
            }

            level = [];
            await view.Records.LoadAsync(targets, level, call);
            bytes += level.Sum(record => (long)record.Members.Length);
            _wasCutShort = bytes > MaxBytes;

            // The prefetch must not wait for an exclusive lock on an object that the client may not need.
            if (_wasCutShort || !await view.AreReadableAsync(targets, call))
            {
                return false;
            }

            reached.AddRange(level);
        }

        return true;
    }
}
