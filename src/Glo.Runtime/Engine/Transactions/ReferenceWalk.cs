using Glo.Model;

namespace Glo.Engine;

/// <summary>Follows stored references, breadth first.</summary>
internal static class ReferenceWalk
{
    /// <summary>The roots and all that they reach at a depth, or null if that is more than a limit.</summary>
    public static async ValueTask<HashSet<ObjId>?> ReachAsync(
        RecordTables records, List<ObjId> roots, DeepMode depth, int limit, Call call)
    {
        HashSet<ObjId> reached = [.. roots];
        List<ObjId> wave = [.. reached];
        List<StoredRecord> loaded = [];
        List<FoundReference> references = [];
        while (wave.Count > 0)
        {
            loaded.Clear();
            references.Clear();
            await records.LoadAsync(wave, loaded, call).ConfigureAwait(false);
            foreach (var record in loaded.Where(record => record.Exists))
            {
                foreach (var member in records.Schema.ClassOf(record.Id).ReferenceMembers)
                {
                    if (!Array.Exists(member.References, kind => depth.Follows(kind.IsDependent, kind.IsLazy)))
                    {
                        continue;
                    }

                    if (member.Type.IsLazyCollection
                        && await records.CountEntriesAsync(member, record.Id, call).ConfigureAwait(false) > limit)
                    {
                        return null;
                    }

                    await records.CollectReferencesAsync(record, member, references, call).ConfigureAwait(false);
                }
            }

            wave = [.. references.Where(found => depth.Follows(found.Kind.IsDependent, found.Kind.IsLazy))
                .Select(found => found.Target).Where(reached.Add)];
            if (reached.Count > limit)
            {
                return null;
            }
        }

        return reached;
    }
}
