namespace Glo.Model;

/// <summary>
/// Applies <see cref="DeleteRule.SetNull"/> to a record: references to deleted objects become null or leave their collections.
/// </summary>
internal sealed class ReferenceScrubber(Predicate<FoundReference> isToRemove)
{
    private readonly List<FoundReference> _found = [];

    public ReferenceScrubber(IReadOnlySet<ObjId> deleted)
        : this(reference => reference.Kind.OnDelete == DeleteRule.SetNull && deleted.Contains(reference.Target))
    {
    }

    public ReadOnlyMemory<byte> Scrub(ReadOnlySpan<byte> members, ClassSchema type)
    {
        var reader = new ByteReader(members);
        var writer = new ByteWriter(members.Length + Varint.MaxLength);
        ScrubMembers(ref reader, type, default, writer, depth: 0);
        return writer.From(0);
    }

    private void ScrubMembers(ref ByteReader reader, TypeSchema type, ReferenceKind around, ByteWriter writer, int depth)
    {
        foreach (var member in type.Members)
        {
            ScrubValue(ref reader, member.Type, around.Within(member), writer, depth);
        }
    }

    private void ScrubValue(ref ByteReader reader, StoredType type, ReferenceKind around, ByteWriter writer, int depth)
    {
        int start = reader.Position;
        if (!HoldsRemoved(ref reader, type, around, depth))
        {
            writer.WriteRaw(reader.Since(start));
        }
        else if (type.IsReference)
        {
            writer.WriteReference(default);
        }
        else
        {
            ScrubContainer(new ByteReader(reader.Since(start)), type, around, writer, depth);
        }
    }

    private void ScrubContainer(ByteReader reader, StoredType type, ReferenceKind around, ByteWriter writer, int depth)
    {
        var header = Values.Open(ref reader, type, depth);
        if (type.Kind is TypeKind.List or TypeKind.Set or TypeKind.Map)
        {
            ScrubCollection(reader, header, type, around, writer, depth);
            return;
        }

        writer.WriteRaw(reader.Since(0));
        for (int i = 0; i < header.Count; i++)
        {
            if (type.Kind == TypeKind.Embedded)
            {
                ScrubMembers(ref reader, type.Named!, around, writer, depth + 1);
            }
            else
            {
                ScrubValue(ref reader, type.Element!, around, writer, depth);
            }
        }
    }

    /// <summary>
    /// Drops an entry that is a removed reference, or whose key holds one: with a null the key could equal another.
    /// </summary>
    private void ScrubCollection(
        ByteReader reader, CollectionHeader header, StoredType type, ReferenceKind around, ByteWriter writer, int depth)
    {
        bool dropsWholeElement = type.Element!.NonNullable.IsReference || (type.Key is null && header.HasDistinctElements);
        var kept = new ByteWriter(reader.Remaining + Varint.MaxLength);
        int count = 0;
        for (int i = 0; i < header.Count; i++)
        {
            int start = reader.Position;
            bool dropsKey = type.Key is not null && HoldsRemoved(ref reader, type.Key, around, depth);
            var key = reader.Since(start);
            var element = reader;
            bool dropsElement = HoldsRemoved(ref reader, type.Element, around, depth) && dropsWholeElement;
            if (!dropsKey && !dropsElement)
            {
                kept.WriteRaw(key);
                ScrubValue(ref element, type.Element, around, kept, depth);
                count++;
            }
        }

        (header with { Count = count }).Write(writer);
        writer.WriteRaw(kept.Written);
    }

    private bool HoldsRemoved(ref ByteReader reader, StoredType type, ReferenceKind around, int depth)
    {
        _found.Clear();
        StoredReferences.Collect(ref reader, type, around, _found, depth);
        return _found.Exists(isToRemove);
    }
}
