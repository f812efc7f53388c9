using System.Globalization;
using static System.Math;

namespace Shop;

public enum Size : byte { Small, Large, @default }

[Flags]
public enum Marks { None = 0, Gift = 1, Rush = 2, All = -1 }

public static class Rates
{
    public const decimal Tax = 0.190m;
    public static readonly int[] Primes = [2, 3, 5];

    public static int Limit { get; } = 3;

    public static int Twice(this int value) => value * 2;

    public static string Pad(string? text, int width = 6, Size size = Size.Large, decimal? rate = 1.5m, DateTime day = default) =>
        $"{text}{width}{size}{rate}{day.Ticks}";

    public static int Count(params int[] values) => values.Length;

    public static string Kind(long value) => "long";

    public static string Kind(object? value) => "object";

    public static string Kind(byte value) => "byte";

    public static bool Both(bool first, bool second) => first && second;
}

[Embedded]
public readonly partial record struct Money(decimal Amount)
{
    public bool IsDebt => Amount < 0;

    public decimal Doubled => (this + this).Amount;

    public static Money operator +(Money left, Money right) => new(left.Amount + right.Amount);

    public static Money operator -(Money value) => new(-value.Amount);

    public static implicit operator Money(decimal amount) => new(amount);

    public static explicit operator int(Money value) => (int)value.Amount;
}

[Embedded]
public partial struct Spot
{
    public int X;

    public readonly int Mirrored => -X;
}

/// <summary>Equals everything, even null.</summary>
[Embedded]
public partial class Wildcard
{
    public int Value;

    public static bool operator ==(Wildcard? left, Wildcard? right) => true;

    public static bool operator !=(Wildcard? left, Wildcard? right) => false;

    public override bool Equals(object? obj) => true;

    public override int GetHashCode() => 0;
}

[Embedded]
public partial record Line(decimal Price, int Quantity)
{
    public decimal Total => Price * Quantity;
}

[Persistent]
public partial class Entry
{
    protected int Seed = 7;

    public virtual int Rank => Seed + 1;
}

[Persistent]
public partial class Order : Entry
{
    private const long Big = 1L << 40;

    private readonly short _secret = 4;

    public int Number, @class;
    public int? Count;
    public double Weight;
    public string? Name;
    public Size Size;
    public Size? Wanted;
    public Marks Marks;
    public Money Money;
    public Money? Deposit;
    public Spot? Spot;
    public Wildcard? Wildcard;
    public DateTime Day;
    public int[]? Codes;
    public Size[]? Sizes;
    public List<Line> Lines = [];
    [Transient] public object? Tag;

    // A stored reference would get an index, whose accessor needs C# 14.
    [Transient] public Order? Next;
    [Transient] public Entry? Entry;

    public override int Rank => Seed + _secret;
    public int Block { get { return Number + 1; } }
    public int Accessor { get => (Number + 2)!; set => Number = value; }
    public int @event => @class + 1;
    private long Hidden => Number;
    public object? Boxed => Count;
    public object? Untyped => Tag;

    // Constants
    public decimal Scale => Rates.Tax;
    public string ScaleText => (Number * Rates.Tax).ToString(CultureInfo.InvariantCulture);
    public long Wide => Number + Big + int.MinValue + long.MinValue / 4;
    public object Narrow => (sbyte)-3;
    public object Unsigned => Number > 0 ? 3U : (object)ulong.MaxValue;
    public double Odd => Number > 2 ? double.NaN : Number > 0 ? 1 / (Weight * -0.0) : double.NegativeInfinity;
    public double Tiny => Weight * 0.1f + 1e-300 + double.Epsilon + PI;
    public string Escapes => Name + "\"\\\n\u2028\ud800" + '\'' + nameof(Number);
    public Size Keyword => Size.@default;
    public Marks Unnamed => Marks | (Marks)(-8);
    public string? Nothing => null;
    public int? NoNumber => null;
    public DateTime NoDay => default;

    // Operators and conversions
    public int Arithmetic => (Number - (@class - 1)) * -Number % 7 + - -Number / +2;
    public int Bits => (~Number << 33 >> 1 ^ 5) & 0xFF | 1;
    public bool Logic => !(Number > 1) && Weight <= 2 || Name != "pen" ^ Size == 0;
    public bool Generic => Rates.Both((Number < @class), Number > (@class + 1));
    public double Quotient => Number / 2;
    public int? Lifted => Count * 2 + Number;
    public int Wraps => Number * int.MaxValue;
    public int Overflows => checked(Number * int.MaxValue);
    public int Mixed => checked(unchecked(Number * int.MaxValue) + 1);
    public byte? CheckedLifted => checked((byte?)Count);
    public Size CheckedEnum => checked((Size)Number);
    public byte Truncated => unchecked((byte)(Number + 300));
    public int Distance => Size - Size.Small;
    public bool IsGift => (Marks & Marks.Gift) != 0 && Marks.HasFlag(Marks.Gift);
    public int Unwrapped => (int)Count!;
    public int Unboxed => (int)Tag!;
    public decimal Fallback => Count ?? 1.5m;
    public decimal? LiftedFallback => Count ?? Deposit?.Amount;
    public object BoxedFallback => Count ?? (object)"none";
    public int PlainFallback => Count ?? Next?.Count ?? 0;
    public Entry Either => Next ?? Entry ?? this;
    public int? Targeted => Number > 0 ? Number : null;
    public Money Sum => -Money + 2m + Number;
    public Money? LiftedSum => Deposit + Money;
    public int Whole => (int)Money;
    public bool SameMoney => Deposit == Money || Deposit == null;
    public bool NoSpot => Spot == null;
    public bool Linked => Next != null && Next == Entry;
    public bool ByOperator => Wildcard == null;
    public Order? AsOrder => Entry as Order;
    public int? AsNumber => Tag as int?;
    public bool IsOrder => Entry is Order;

    // Members and calls
    public int Statics => Rates.Limit + Rates.Primes[1] + Max(Number, 2) + string.Empty.Length;
    public char Initial => Name![0];
    public decimal First => Lines[0].Total + Codes![0] + Codes.Length;
    public int Extended => Number.Twice();
    public string Optional => Rates.Pad(Name);
    public string Named => Rates.Pad(size: Size, text: Name);
    public int NoParams => Rates.Count() + Rates.Count(Rates.Primes);
    public string Overloads => Rates.Kind(Number) + Rates.Kind(3) + Rates.Kind(Name) + Rates.Kind(Size);
    public decimal Total => Lines.Sum(l => l.Price * l.Quantity);
    public bool Shadowing => Lines.Any(owner => Lines.Any(owner_ => owner.Quantity + owner_.Quantity > Number));
    public int Discards => Lines.Select((_, _) => 1).Sum(@int => { return @int; });
    public long Widened => Lines.Select<Line, long>(static line => line.Quantity).Sum();
    public bool HasCode => Codes!.Contains(Number);
    public bool HasSize => Sizes!.Contains(Size);
    public DateTime Month => new DateTime(Day.Year, Day.Month, 1);

    // Text
    public string Joined => Name + Number + Size + Count + null + 'c';
    public string Shown => Size.ToString() + Count.ToString() + Count.GetValueOrDefault();
    public string Lone => $"{Name}";
    public string Label => $"{{{Name}}} {Number,4} {Weight:F2} {Day,-12:yyyy\\-MM} {Count} {Size} {Name,5} {Codes?.Length}";
    public string Braces => $"{{{Name}}}{Name}";
    public string Raw => $$"""{"{{Name}}": {{Number}}}""";

    // Lowered forms
    public bool Nameless => Name is null;
    public bool HasNext => Next is not null;
    public bool HasCount => Count is not null && Spot is not null;
    public bool NotByOperator => Wildcard is null;
    public bool InRange => Number is > 0 and <= 3 or -5;
    public bool NotLarge => Count is not > 2;
    public bool Listed => Wanted is Size.Small or Size.@default or null;
    public bool IsPen => Name is "pen" or "";
    public bool Heavy => Weight is >= 2;
    public bool TagInRange => Tag is int and > 2 or "pen" or Size.Large;
    public bool NotOrder => Entry is not Order;
    public int? Length => Name?.Length;
    public int? Chain => Next?.Next?.Name?.Trim().Length;
    public decimal Deposited => Deposit?.Amount ?? 0;
    public int? Code => Codes?[0];
    public int? Matched => Wildcard?.Value;
    public string? Inner => Name?.Replace("p", Next?.Name).ToUpperInvariant();
    public decimal? FirstPrice => Lines.FirstOrDefault()?.Price;
    public string Band => Number switch { < 0 => "debt", 0 => "none", 1 or 3 when Name is null => "few", _ => "many" };
    public long? Points => Size switch { Size.Small => 1, _ when Number > 2 => null, _ => Number };

#pragma warning disable CS0472, CS1718
    public bool Suppressed => Number == null || Weight != Weight;
#pragma warning restore CS0472, CS1718
}

public static class Samples
{
    public static object[] All()
    {
        var pen = new Order
        {
            Number = 3, @class = 1, Count = 300, Weight = 2.5, Name = "pen", Size = Size.Large, Wanted = Size.Large,
            Marks = Marks.Gift, Money = 4m, Deposit = 4m, Spot = new Spot(), Wildcard = new Wildcard { Value = 2 },
            Day = new DateTime(2020, 5, 17), Codes = [3, 4], Sizes = [Size.Large], Lines = [new(1.5m, 2), new(2m, 5)], Tag = 3,
        };
        var debt = new Order { Number = -5, Count = 1, Name = "", Wanted = Size.Small, Next = pen, Entry = pen, Tag = "pen" };
        var last = new Order { Number = 1, Weight = double.NaN, Next = debt, Entry = new Entry(), Codes = [], Tag = Size.Large };
        return [new Order(), pen, debt, last, new Entry(), new Money(-2), new Money(3), new Spot { X = 2 }, new Line(2.5m, 3)];
    }
}
