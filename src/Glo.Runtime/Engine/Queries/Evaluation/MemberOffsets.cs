using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using Glo.Model;

namespace Glo.Engine;

/// <summary>
/// Finds a member in many records. It passes one earlier member in all of them before the next, so that each loop has one type
/// and the processor works on several records at once.
/// </summary>
internal static class MemberOffsets
{
    private const ulong MoreBits = 0x8080808080808080;

    /// <summary>Gives the member's position in the array of each holder: a record's members, or an embedded value.</summary>
    public static void Find(MemberSchema member, ReadOnlySpan<Encoded> holders, ReadOnlySpan<int> rows, Span<int> at)
    {
        int flag = member.DeclaringType is ClassSchema ? 0 : 1;
        for (int i = 0; i < at.Length; i++)
        {
            at[i] = holders[rows[i]].Start + flag;
        }

        foreach (var earlier in member.DeclaringType.Members.AsSpan(0, member.Position))
        {
            Skip(earlier.Type, holders, rows, at);
        }
    }

    /// <summary>The position after a number of variable length, found without a branch for each byte.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int SkipNumber(byte[] bytes, int at)
    {
        if ((ulong)(uint)at + sizeof(ulong) <= (uint)bytes.Length)
        {
            ulong ends = ~BinaryPrimitives.ReadUInt64LittleEndian(new ReadOnlySpan<byte>(bytes, at, sizeof(ulong))) & MoreBits;
            if (ends != 0)
            {
                return at + (BitOperations.TrailingZeroCount(ends) >> 3) + 1;
            }
        }

        return SkipAny(StoredType.Of(TypeKind.UInt64), bytes, at);
    }

    private static void Skip(StoredType type, ReadOnlySpan<Encoded> holders, ReadOnlySpan<int> rows, Span<int> at)
    {
        switch (type.Kind)
        {
            case <= TypeKind.UInt64 or TypeKind.DateOnly or TypeKind.TimeOnly or TypeKind.TimeSpan:
                Skip<Number>(type, holders, rows, at);
                break;
            case TypeKind.String:
                Skip<Text>(type, holders, rows, at);
                break;
            case TypeKind.Ref or TypeKind.Lazy:
                Skip<Reference>(type, holders, rows, at);
                break;
            case TypeKind.Decimal:
                Skip<Fraction>(type, holders, rows, at);
                break;
            case TypeKind.Double or TypeKind.DateTime or TypeKind.Float or TypeKind.Guid:
                int size = type.Kind == TypeKind.Float ? 4 : type.Kind == TypeKind.Guid ? 16 : 8;
                foreach (ref int position in at)
                {
                    position += size;
                }

                break;
            default:
                Skip<Other>(type, holders, rows, at);
                break;
        }
    }

    private static void Skip<TFormat>(StoredType type, ReadOnlySpan<Encoded> holders, ReadOnlySpan<int> rows, Span<int> at)
        where TFormat : struct, IFormat
    {
        for (int i = 0; i < at.Length; i++)
        {
            at[i] = TFormat.Skip(type, holders[rows[i]].Array, at[i]);
        }
    }

    private static int SkipAny(StoredType type, byte[] bytes, int at)
    {
        var reader = new ByteReader(bytes);
        reader.ReadRaw((uint)at);
        Values.Skip(ref reader, type, depth: 0);
        return reader.Position;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ByteAt(byte[] bytes, int at) => (uint)at < (uint)bytes.Length ? bytes[at] : byte.MaxValue;

    private interface IFormat
    {
        static abstract int Skip(StoredType type, byte[] bytes, int at);
    }

    private readonly struct Number : IFormat
    {
        public static int Skip(StoredType type, byte[] bytes, int at) => SkipNumber(bytes, at);
    }

    private readonly struct Text : IFormat
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static int Skip(StoredType type, byte[] bytes, int at) =>
            ByteAt(bytes, at) is < 0x80 and var header ? at + 1 + (Math.Max(header - 1, 0) >> 1) : SkipAny(type, bytes, at);
    }

    private readonly struct Reference : IFormat
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static int Skip(StoredType type, byte[] bytes, int at) => ByteAt(bytes, at) switch
        {
            0 => at + 1,
            < 0x80 => SkipNumber(bytes, at + 1),
            _ => SkipAny(type, bytes, at),
        };
    }

    private readonly struct Fraction : IFormat
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static int Skip(StoredType type, byte[] bytes, int at) => SkipNumber(bytes, SkipNumber(bytes, at + 1));
    }

    private readonly struct Other : IFormat
    {
        public static int Skip(StoredType type, byte[] bytes, int at) => SkipAny(type, bytes, at);
    }
}
