using System.ComponentModel;
using Glo.Api;

namespace Glo.Infrastructure;

/// <summary>Delivers the members of an object that is being read.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public ref struct RecordReader
{
    internal ByteReader Bytes;
    internal int Depth;

    /// <summary>How many plain references have been read. Their targets may still be empty.</summary>
    internal int ReferenceCount;

    /// <summary>How many lazy collections have been read. The database knows each by its position among them.</summary>
    internal int LazyCollectionCount;

    /// <summary>Whether a value that was read may be written as other bytes.</summary>
    internal bool MayBeInexact;

    internal RecordReader(ReadOnlySpan<byte> members, ObjId owner, IReferenceSource references)
    {
        Bytes = new ByteReader(members);
        Owner = owner;
        References = references;
    }

    internal ObjId Owner { get; }

    internal IReferenceSource References { get; }

    /// <summary>Values to give instead of reading them, by where their members start.</summary>
    internal Dictionary<int, KeptValue>? Kept { get; init; }

    /// <summary>Reads a member that is no scalar.</summary>
    public T Read<T>(ValueCodec<T> codec)
    {
        if (Kept is null || Depth > 0 || !Kept.TryGetValue(Bytes.Position, out var kept))
        {
            return codec.Read(ref this);
        }

        Bytes.ReadRaw((ulong)kept.Length);
        return (T)kept.Value!;
    }
}

/// <summary>A member's value, and how many bytes it takes in the record.</summary>
internal readonly record struct KeptValue(object? Value, int Length);
