namespace Glo.Model;

/// <summary>One key of an object in an index, without the object's id.</summary>
internal readonly record struct IndexKey(ReadOnlyMemory<byte> Bytes, bool HasNull);

/// <summary>Derives index keys from records, both for stores and for building an index.</summary>
internal sealed class IndexKeys
{
    private readonly ByteWriter _bytes = new();
    private readonly List<IndexKey> _keys = [];
    private readonly List<FoundReference> _references = [];

    /// <summary>
    /// Writes the key, or key prefix, for the values that a caller seeks. They are encoded as their members are.
    /// </summary>
    public static (int Parts, bool HasNull) WriteSought(IndexSchema index, ReadOnlySpan<byte> values, ByteWriter key)
    {
        var reader = new ByteReader(values);
        int parts = 0;
        bool hasNull = false;
        while (reader.Remaining > 0)
        {
            hasNull |= !ValueKeys.Write(ref reader, index.Parts[parts++].KeyType, index.IgnoresCase, key);
        }

        return (parts, hasNull);
    }

    public static (byte[] Key, bool IsWhole) KeyOf(IndexSchema index, ReadOnlySpan<byte> values)
    {
        var key = new ByteWriter(values.Length + 16);
        int parts = WriteSought(index, values, key).Parts;
        return (key.Written.ToArray(), parts == index.Parts.Length);
    }

    /// <summary>A key for a message. Only text can be read back from one.</summary>
    public static string Describe(IndexSchema index, ReadOnlySpan<byte> key)
    {
        const int MaxShown = 80;
        string? text = index.Parts is [{ KeyType.NonNullable.Kind: TypeKind.String }] ? TextKeys.ReadTextKey(key) : null;
        return text is null ? "a key" : $"the key \"{(text.Length > MaxShown ? text[..MaxShown] + "…" : text)}\"";
    }

    /// <summary>An object's distinct keys, sorted. The list is valid until the next call.</summary>
    public List<IndexKey> Derive(IndexSchema index, ReadOnlySpan<byte> members)
    {
        _bytes.Clear();
        _keys.Truncate(0);
        if (!index.IsMultiValued)
        {
            bool hasNull = WriteParts(index, index.Parts, members);
            _keys.Add(new IndexKey(_bytes.From(0), hasNull));
            return _keys;
        }

        if (index.IsOfReferences)
        {
            AddReferences(index.Parts[0].Path[0], members);
        }
        else
        {
            AddElements(index, members);
        }

        SortAndDropRepeats();
        return _keys;
    }

    private void AddReferences(MemberSchema member, ReadOnlySpan<byte> members)
    {
        _references.Truncate(0);
        StoredReferences.Collect(members, member, _references);
        foreach (var reference in _references)
        {
            int start = _bytes.Length;
            _bytes.WriteIdKey(reference.Target);
            _keys.Add(new IndexKey(_bytes.From(start), HasNull: false));
        }
    }

    private void AddElements(IndexSchema index, ReadOnlySpan<byte> members)
    {
        int many = Array.FindIndex(index.Parts, part => part.IsMultiValued);
        var path = index.Parts[many].Path;
        var reader = Values.At(members, path[0]);
        Follow(ref reader, path[0].Type, path.AsSpan(1), index.IgnoresCase, _keys);
        for (int i = 0; index.Parts.Length > 1 && i < _keys.Count; i++)
        {
            int start = _bytes.Length;
            bool hasNull = WriteParts(index, index.Parts.AsSpan(0, many), members);
            _bytes.WriteRaw(_keys[i].Bytes.Span);
            hasNull |= WriteParts(index, index.Parts.AsSpan(many + 1), members);
            _keys[i] = new IndexKey(_bytes.From(start), hasNull || _keys[i].HasNull);
        }
    }

    private bool WriteParts(IndexSchema index, ReadOnlySpan<IndexPart> parts, ReadOnlySpan<byte> members)
    {
        bool hasNull = false;
        foreach (var part in parts)
        {
            int start = _bytes.Length;
            var reader = Values.At(members, part.Path[0]);
            Follow(ref reader, part.Path[0].Type, part.Path.AsSpan(1), index.IgnoresCase, each: null);
            hasNull |= _bytes.Written[start] == ValueKeys.Null;
        }

        return hasNull;
    }

    /// <summary>Writes the key of each value at the end of a path, and lists it if there is a list.</summary>
    private void Follow(
        ref ByteReader reader, StoredType type, scoped ReadOnlySpan<MemberSchema> rest, bool ignoreCase, List<IndexKey>? each)
    {
        int start = _bytes.Length;
        if (!Values.IsContainer(type))
        {
            bool isPresent = ValueKeys.Write(ref reader, type, ignoreCase, _bytes);
            each?.Add(new IndexKey(_bytes.From(start), !isPresent));
            return;
        }

        int count = Values.Open(ref reader, type, depth: 0).Count;
        if (count == 0 && type.Kind is TypeKind.Nullable or TypeKind.Embedded)
        {
            _bytes.WriteByte(ValueKeys.Null);
            each?.Add(new IndexKey(_bytes.From(start), HasNull: true));
        }

        for (int i = 0; i < count; i++)
        {
            if (type.Kind == TypeKind.Embedded)
            {
                Values.SkipMembers(ref reader, type.Named!.Members.AsSpan(0, rest[0].Position), depth: 0);
                Follow(ref reader, rest[0].Type, rest[1..], ignoreCase, each);
                Values.SkipMembers(ref reader, type.Named.Members.AsSpan(rest[0].Position + 1), depth: 0);
            }
            else
            {
                Follow(ref reader, type.Element!, rest, ignoreCase, each);
            }
        }
    }

    private void SortAndDropRepeats()
    {
        _keys.Sort(static (left, right) => left.Bytes.Span.SequenceCompareTo(right.Bytes.Span));
        int kept = 0;
        for (int i = 0; i < _keys.Count; i++)
        {
            if (kept == 0 || !_keys[kept - 1].Bytes.Span.SequenceEqual(_keys[i].Bytes.Span))
            {
                _keys[kept++] = _keys[i];
            }
        }

        _keys.Truncate(kept);
    }
}
