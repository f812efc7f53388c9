namespace Glo.Model;

/// <summary>Finds the blobs in a record that have bytes.</summary>
internal static class StoredBlobs
{
    public static HashSet<BlobRef> In(in StoredRecord record, ClassSchema type)
    {
        HashSet<BlobRef> blobs = [];
        var reader = new ByteReader(record.Members.Span);
        if (record.Exists && type.MayHoldBlobs)
        {
            foreach (var member in type.Members)
            {
                Collect(ref reader, member.Type, blobs, depth: 0);
            }
        }

        return blobs;
    }

    private static void Collect(ref ByteReader reader, StoredType type, HashSet<BlobRef> into, int depth)
    {
        if (type.Kind == TypeKind.Blob)
        {
            if (reader.ReadBlobRef() is { Length: > 0 } blob)
            {
                into.Add(blob);
            }
        }
        else if (!Values.IsContainer(type))
        {
            Values.Skip(ref reader, type, depth);
        }
        else
        {
            for (int left = Values.Open(ref reader, type, depth).Count; left > 0; left--)
            {
                foreach (var part in type.Parts)
                {
                    Collect(ref reader, part, into, Values.DepthWithin(type, depth));
                }
            }
        }
    }
}
