using System.Text.Unicode;

namespace Glo.Model;

/// <summary>Validates a record from another process or a file against everything that the code reading it relies on.</summary>
internal static class RecordRules
{
    public static GloException Refused(string finding) =>
        new($"The store was refused, because {finding}. Nothing was changed. The program that sent it has a bug.");

    /// <exception cref="CorruptDataException">The members are no value of the class.</exception>
    public static void Verify(ReadOnlySpan<byte> members, ClassSchema type)
    {
        if (members.Length > Limits.ObjectBytes)
        {
            throw new LimitExceededException($"A {type} may take at most {Limits.ObjectBytes} bytes. Use a Blob or a lazy list.");
        }

        var reader = new ByteReader(members);
        foreach (var member in type.Members)
        {
            Verify(ref reader, member.Type, depth: 0);
        }

        Require(reader.Remaining == 0, "bytes after its last member");
    }

    /// <exception cref="CorruptDataException">The target is of no class that the reference can have.</exception>
    public static void VerifyTarget(ObjId target, StoredType reference) =>
        Require(CanHold(reference, target), "a reference to an object of the wrong class");

    public static bool CanHold(StoredType reference, ObjId target) =>
        Array.Exists(((ClassSchema)reference.Named!).Extent, type => type.Id == target.ClassId)
        || ((ClassSchema)reference.Named).UnknownSubclasses.Contains(target.ClassId);

    /// <exception cref="CorruptDataException">The bytes are no value of the type.</exception>
    public static void VerifyValue(ReadOnlySpan<byte> value, StoredType type)
    {
        var reader = new ByteReader(value);
        Verify(ref reader, type, depth: 0);
    }

    private static void Verify(ref ByteReader reader, StoredType type, int depth)
    {
        switch (type.Kind)
        {
            case TypeKind.Bool:
                reader.ReadFlag();
                break;
            case >= TypeKind.Char and <= TypeKind.UInt32 when type.Kind != TypeKind.Int64:
                // A signed number is zigzagged into as many bits as it has.
                reader.ReadAtMost(type.Kind switch
                {
                    TypeKind.Int8 or TypeKind.UInt8 => byte.MaxValue,
                    TypeKind.Int32 or TypeKind.UInt32 => uint.MaxValue,
                    _ => ushort.MaxValue,
                });
                break;
            case TypeKind.String:
                var text = reader.ReadStoredText();
                Require(text.IsUtf16 ? text.Bytes.Length % 2 == 0 : Utf8.IsValid(text.Bytes), "text that is not valid");
                break;
            case TypeKind.DateTime:
                reader.ReadDateTime();
                break;
            case TypeKind.DateOnly:
                reader.ReadDateOnly();
                break;
            case TypeKind.TimeOnly:
                reader.ReadTimeOnly();
                break;
            case TypeKind.Ref or TypeKind.Lazy:
                if (reader.ReadReference() is { IsEmpty: false } target)
                {
                    VerifyTarget(target, type);
                }

                break;
            case >= TypeKind.Nullable and <= TypeKind.Embedded:
                VerifyContainer(ref reader, type, depth);
                break;
            default:
                Values.Skip(ref reader, type, depth);
                break;
        }
    }

    private static void VerifyContainer(ref ByteReader reader, StoredType type, int depth)
    {
        var start = reader;
        var header = Values.Open(ref reader, type, depth);
        bool isRightKind = header.Kind switch
        {
            CollectionKind.Null => header.Count == 0,
            CollectionKind.Grid => type.Kind == TypeKind.Grid && CellsOf(start, type.Rank) == header.Count,
            CollectionKind.Hashed => type.Kind is TypeKind.List or TypeKind.Set or TypeKind.Map,
            CollectionKind.HashedOrdinal or CollectionKind.HashedIgnoreCase =>
                type.Kind is TypeKind.List or TypeKind.Set or TypeKind.Map && type.Parts[0].Kind == TypeKind.String,
            _ => type.Kind is TypeKind.List or TypeKind.Nullable or TypeKind.Embedded,
        };
        Require(isRightKind, "a collection of the wrong kind");

        // Only the program knows when two references, or two values with a converter, are equal.
        var keys = header is { HasDistinctElements: true, Count: > 1 } && type.Parts[0] is { IsOrdered: true, IsReference: false }
            ? new HashSet<byte[]>(KeyComparer.Instance)
            : null;
        for (int left = header.Count; left > 0; left--)
        {
            var first = reader;
            foreach (var part in type.Parts)
            {
                Verify(ref reader, part, Values.DepthWithin(type, depth));
            }

            Require(type.Kind != TypeKind.Map || !Values.IsNull(first.Rest, type.Key!), "a dictionary with a null key");
            if (keys is not null)
            {
                var key = new ByteWriter(32);
                ValueKeys.Write(ref first, type.Parts[0], header.Kind == CollectionKind.HashedIgnoreCase, key);
                Require(keys.Add(key.Written.ToArray()), "the same element twice in a set or dictionary");
            }
        }
    }

    private static double CellsOf(ByteReader grid, int rank)
    {
        CollectionHeader.Read(ref grid);
        double cells = 1;
        for (int dimension = 0; dimension < rank; dimension++)
        {
            cells *= grid.ReadAtMost((ulong)Array.MaxLength);
        }

        return cells;
    }

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            ByteReader.Malformed(otherwise);
        }
    }
}
