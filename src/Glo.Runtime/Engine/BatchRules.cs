using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>Verifies a batch that came from another process or from a file, as far as that needs no stored data.</summary>
internal static class BatchRules
{
    /// <param name="batch">The batch.</param>
    /// <param name="schema">The schema that its records were written with.</param>
    /// <param name="idCeiling">The first counter that the database has not given.</param>
    /// <param name="refuse">Makes the error from a finding.</param>
    public static void Verify(WriteBatch batch, DatabaseSchema schema, long idCeiling, Func<string, GloException> refuse)
    {
        HashSet<ObjId> ids = [];
        HashSet<BlobRef> untaken = [.. batch.Blobs.Select(content => content.Blob)];
        int valid = untaken.DistinctBy(blob => blob.Id).Count(blob => blob.Id > 0 && blob.Id < idCeiling && blob.Length > 0);
        if (valid != batch.Blobs.Count)
        {
            throw refuse("a blob is empty, comes twice, or has an id that the database has not given");
        }

        foreach (var write in batch.Writes)
        {
            var type = schema.FindClass(write.Id.ClassId);
            string? finding = type is not { IsAbstract: false } ? "is of no class that can have objects"
                : write.Id.Counter == 0 || write.Id.Counter >= idCeiling ? "has an id that the database has not given"
                : !ids.Add(write.Id) ? "comes twice"
                : FindingIn(write, type);
            if (finding is not null)
            {
                throw refuse($"{schema.Describe(write.Id)} {finding}");
            }

            if (type!.MayHoldBlobs)
            {
                untaken.ExceptWith(StoredBlobs.In(new StoredRecord(write.Id, new(1, 0), 0, write.Members), type));
            }
        }

        if (untaken.Count > 0)
        {
            throw refuse("a blob belongs to no object");
        }
    }

    private static string? FindingIn(RecordWrite write, ClassSchema type)
    {
        try
        {
            RecordRules.Verify(write.Members.Span, type);
            foreach (var edit in write.Edits ?? [])
            {
                if ((uint)edit.Ordinal >= (uint)type.LazyCollections.Length)
                {
                    return "has entries of a collection that its class lacks";
                }

                var member = type.LazyCollections[edit.Ordinal];
                Array.ForEach(edit.Targets, target => RecordRules.VerifyTarget(target, member.Type));
                if (edit.Targets.Length > 0 && Values.At(write.Members.Span, member).ReadUnsigned() == 0)
                {
                    return "has entries of a collection that is null";
                }
            }

            return null;
        }
        catch (CorruptDataException malformed)
        {
            return $"is malformed: {malformed.Finding}";
        }
    }
}
