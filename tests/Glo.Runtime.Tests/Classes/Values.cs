using System.Numerics;

namespace Glo.Tests;

internal enum Colour : byte
{
    Red,
    Green = 200,
}

[Flags]
internal enum Wide : long
{
    None = 0,
    Top = long.MinValue,
}

[Persistent]
internal sealed partial record Scalars(
    bool Bool, char Char, sbyte SByte, byte Byte, short Int16, ushort UInt16, int Int32, uint UInt32, long Int64, ulong UInt64,
    nint IntPtr, nuint UIntPtr, Int128 Int128, UInt128 UInt128, BigInteger Big, Half Half, float Single, double Double,
    decimal Decimal, string? String, Guid Guid, DateTime DateTime, DateTimeOffset DateTimeOffset, DateOnly DateOnly,
    TimeOnly TimeOnly, TimeSpan TimeSpan, byte[]? Bytes, ObjId OtherId, Colour Colour, Wide Wide, int? MaybeInt,
    Colour? MaybeColour,
    [Indexed] int Last);

[Embedded]
internal readonly partial record struct Point(int X, int Y);

[Embedded]
internal partial class Outline
{
    public string Title { get; set; } = "";

    public List<Outline> Children { get; } = [];
}

[Embedded]
internal sealed partial class NumberedOutline : Outline
{
    public int Number { get; set; }
}

[Persistent]
internal sealed partial class Containers
{
    public int[]? Array { get; set; }

    public string?[][]? Jagged { get; set; }

    public double[,]? Grid { get; set; }

    public List<decimal?>? List { get; set; }

    public HashSet<string>? Set { get; set; }

    public Dictionary<string, List<Dictionary<Point, HashSet<Colour>>>>? Nested { get; set; }

    public IEnumerable<int>? Sequence { get; set; }

    public IReadOnlyList<string>? ReadOnly { get; set; }

    public ISet<Guid>? SetInterface { get; set; }

    public IReadOnlyDictionary<int, byte[]?>? MapInterface { get; set; }

    public Point? Corner { get; set; }

    public Outline? Outline { get; set; }

    [Converter(typeof(UriConverter))] public List<Uri?>? Links { get; set; }

    /// <summary>An index on the last member makes the engine step over all the others by their schema.</summary>
    [Indexed] public int Last { get; set; }
}

internal sealed class UriConverter : IGloConverter<Uri, string>
{
    public string ToStored(Uri value) => value.OriginalString;

    public Uri FromStored(string stored) => new(stored);
}
