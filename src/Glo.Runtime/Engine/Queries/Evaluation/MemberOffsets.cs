using System.Runtime.CompilerServices;
using Glo.Model;

namespace Glo.Engine;

/// <summary>
/// Finds a member in many records. It passes one earlier member in all of them before the next, so that each loop has one type
/// and the processor works on several records at once.
/// </summary>
internal static class MemberOffsets
{
    private const int MaxRun = 3;

    /// <summary>Gives the member's position in the array of each holder: a record's members, or an embedded value.</summary>
    [MethodImpl(HotLoop.Options)]
    public static void Find(MemberSchema member, ReadOnlySpan<Encoded> holders, ReadOnlySpan<int> rows, Span<int> at)
    {
        int flag = member.DeclaringType is ClassSchema ? 0 : 1;
        for (int i = 0; i < at.Length; i++)
        {
            at[i] = holders[rows[i]].Start + flag;
        }

        Advance(member, from: 0, holders, rows, at);
    }

    /// <summary>Moves on to a member from the one at an earlier position among the members.</summary>
    [MethodImpl(HotLoop.Options)]
    public static void Advance(MemberSchema member, int from, ReadOnlySpan<Encoded> holders, ReadOnlySpan<int> rows, Span<int> at)
    {
        var earlier = member.DeclaringType.Members.AsSpan(from, member.Position - from);
        while (!earlier.IsEmpty)
        {
            // A run of numbers is mostly passed with one read.
            int numbers = 0;
            while (numbers < Math.Min(earlier.Length, MaxRun) && IsNumber(earlier[numbers].Type))
            {
                numbers++;
            }

            if (numbers > 0)
            {
                SkipNumbers(numbers, holders, rows, at);
            }
            else
            {
                Skip(earlier[0].Type, holders, rows, at);
            }

            earlier = earlier[Math.Max(numbers, 1)..];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SkipNumber(byte[] bytes, int at) => WordReads.EndsAt(bytes, at) is not 0 and var ends
        ? at + WordReads.LengthTo(ends)
        : SkipAny(StoredType.Of(TypeKind.UInt64), bytes, at);

    private static bool IsNumber(StoredType type) =>
        type.Kind is <= TypeKind.UInt64 or TypeKind.DateOnly or TypeKind.TimeOnly or TypeKind.TimeSpan;

    [MethodImpl(HotLoop.Options)]
    private static void SkipNumbers(int count, ReadOnlySpan<Encoded> holders, ReadOnlySpan<int> rows, Span<int> at)
    {
        // The inner loop has no call and no test of the count, so that its variables stay in registers.
        ulong second = count > 1 ? 1u : 0, third = count > 2 ? 1u : 0;
        rows = rows[..at.Length];
        for (int i = 0; i < at.Length; i++)
        {
            for (; i < at.Length; i++)
            {
                ulong ends = WordReads.EndsAt(holders[rows[i]].Array, at[i]);
                ends &= ends - second;
                ends &= ends - third;
                if (ends == 0)
                {
                    break;
                }

                at[i] += WordReads.LengthTo(ends);
            }

            if (i < at.Length)
            {
                at[i] = SkipOneByOne(count, holders[rows[i]].Array, at[i]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SkipNumbers(int count, byte[] bytes, int at)
    {
        ulong ends = WordReads.EndsAt(bytes, at);
        ends &= count > 1 ? ends - 1 : ends;
        ends &= count > 2 ? ends - 1 : ends;
        return ends != 0 ? at + WordReads.LengthTo(ends) : SkipOneByOne(count, bytes, at);
    }

    private static int SkipOneByOne(int count, byte[] bytes, int at) =>
        count == 0 ? at : SkipOneByOne(count - 1, bytes, SkipNumber(bytes, at));

    [MethodImpl(HotLoop.Options)]
    private static void Skip(StoredType type, ReadOnlySpan<Encoded> holders, ReadOnlySpan<int> rows, Span<int> at)
    {
        switch (type.Kind)
        {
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

    [MethodImpl(HotLoop.Options)]
    private static void Skip<TFormat>(StoredType type, ReadOnlySpan<Encoded> holders, ReadOnlySpan<int> rows, Span<int> at)
        where TFormat : struct, IFormat
    {
        rows = rows[..at.Length];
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
        public static int Skip(StoredType type, byte[] bytes, int at) => SkipNumbers(2, bytes, at + 1);
    }

    private readonly struct Other : IFormat
    {
        public static int Skip(StoredType type, byte[] bytes, int at) => SkipAny(type, bytes, at);
    }
}
