using System.Runtime.CompilerServices;

namespace Glo.Model;

/// <summary>Steps through stored values by their schema alone.</summary>
internal static class Values
{
    /// <summary>Whether a value of the type holds others: a nullable, a collection or an embedded value.</summary>
    public static bool IsContainer(StoredType type) => type.Kind is >= TypeKind.Nullable and <= TypeKind.Embedded;

    /// <summary>Whether a value of the type can be null, which it then is if its first byte is 0.</summary>
    public static bool MayBeNull(StoredType type) => type.Kind is >= TypeKind.Nullable or TypeKind.String or TypeKind.Bytes;

    public static bool IsNull(ReadOnlySpan<byte> value, StoredType type) => MayBeNull(type) && value[0] == 0;

    public static int DepthWithin(StoredType container, int depth) => container.Kind == TypeKind.Embedded ? depth + 1 : depth;

    /// <summary>Reads a container's header. A nullable or an embedded value counts as a collection of zero or one.</summary>
    public static CollectionHeader Open(ref ByteReader reader, StoredType type, int depth)
    {
        if (depth > Limits.EmbeddedDepth)
        {
            ByteReader.Malformed("values that are nested too deeply");
        }

        if (type.Kind is TypeKind.Nullable or TypeKind.Embedded)
        {
            return reader.ReadFlag() ? new CollectionHeader(CollectionKind.List, 1) : default;
        }

        var header = CollectionHeader.Read(ref reader);
        for (int dimension = 0; header.Kind == CollectionKind.Grid && dimension < type.Rank; dimension++)
        {
            reader.ReadUnsigned();
        }

        return header;
    }

    /// <summary>A reader positioned at one member of a record or embedded value.</summary>
    public static ByteReader At(ReadOnlySpan<byte> members, MemberSchema member)
    {
        var reader = new ByteReader(members);
        SkipMembers(ref reader, member.DeclaringType.Members.AsSpan(0, member.Position), depth: 0);
        return reader;
    }

    /// <summary>The bytes of one member.</summary>
    public static ReadOnlySpan<byte> Slice(ReadOnlySpan<byte> members, MemberSchema member)
    {
        var reader = At(members, member);
        int start = reader.Position;
        Skip(ref reader, member.Type, depth: 0);
        return reader.Since(start);
    }

    /// <summary>Whether the bytes end with the type's last member.</summary>
    public static bool IsWhole(ReadOnlySpan<byte> members, TypeSchema type)
    {
        var reader = new ByteReader(members);
        SkipMembers(ref reader, type.Members, depth: 0);
        return reader.Remaining == 0;
    }

    public static void SkipMembers(ref ByteReader reader, scoped ReadOnlySpan<MemberSchema> members, int depth)
    {
        foreach (var member in members)
        {
            Skip(ref reader, member.Type, depth);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Skip(ref ByteReader reader, StoredType type, int depth)
    {
        if (type.Kind <= TypeKind.UInt64)
        {
            reader.ReadUnsigned();
        }
        else if (type.Kind == TypeKind.String)
        {
            reader.SkipText();
        }
        else
        {
            reader.ReadRaw((ulong)LengthOfOther(reader.Rest, type, depth));
        }
    }

    /// <summary>The slow path of <see cref="Skip"/>. Its separate reader lets the caller's stay in registers.</summary>
    private static int LengthOfOther(ReadOnlySpan<byte> value, StoredType type, int depth)
    {
        var reader = new ByteReader(value);
        switch (type.Kind)
        {
            case TypeKind.Half:
                reader.ReadRaw(2);
                break;
            case TypeKind.Float:
                reader.ReadRaw(4);
                break;
            case TypeKind.Double or TypeKind.DateTime:
                reader.ReadRaw(8);
                break;
            case TypeKind.Guid or TypeKind.Int128 or TypeKind.UInt128:
                reader.ReadRaw(16);
                break;
            case TypeKind.BigInt:
                reader.ReadSized();
                break;
            case TypeKind.Decimal:
                reader.ReadDecimal();
                break;
            case TypeKind.DateTimeOffset:
                reader.ReadDateTimeOffset();
                break;
            case TypeKind.Bytes:
                reader.ReadRaw(Math.Max(reader.ReadUnsigned(), 1) - 1);
                break;
            case TypeKind.ObjId:
                reader.ReadObjId();
                break;
            case TypeKind.Blob:
                reader.ReadBlobRef();
                break;
            case TypeKind.Ref or TypeKind.Lazy:
                reader.ReadReference();
                break;
            case >= TypeKind.Nullable and <= TypeKind.Embedded:
                SkipContainer(ref reader, type, depth);
                break;
            default:
                reader.ReadUnsigned();
                break;
        }

        return reader.Position;
    }

    private static void SkipContainer(ref ByteReader reader, StoredType type, int depth)
    {
        for (int left = Open(ref reader, type, depth).Count; left > 0; left--)
        {
            foreach (var part in type.Parts)
            {
                Skip(ref reader, part, DepthWithin(type, depth));
            }
        }
    }
}
