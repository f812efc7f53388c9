using System.Diagnostics.CodeAnalysis;
using System.Globalization;

namespace Glo;

/// <summary>
/// The identity of a stored object: its class id and a counter, written <c>class.counter</c>. A database never gives an
/// id twice. The default value, <c>0.0</c>, is the id of an object that has none yet.
/// </summary>
public readonly struct ObjId : IEquatable<ObjId>, IComparable<ObjId>, IParsable<ObjId>
{
    internal const int MaxClassId = ushort.MaxValue;
    internal const long MaxCounter = (1L << CounterBits) - 1;
    private const int CounterBits = 48;

    private readonly ulong _bits;

    /// <summary>Makes an id from its parts.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A part is negative, or exceeds 16 and 48 bits respectively.</exception>
    public ObjId(int classId, long counter)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)classId, (uint)MaxClassId, nameof(classId));
        ArgumentOutOfRangeException.ThrowIfGreaterThan((ulong)counter, (ulong)MaxCounter, nameof(counter));
        _bits = ((ulong)classId << CounterBits) | (ulong)counter;
    }

    internal ObjId(ulong bits) => _bits = bits;

    /// <summary>The id of the object's class in its database.</summary>
    public int ClassId => (int)(_bits >> CounterBits);

    /// <summary>The object's number, which grows in the order in which ids are given.</summary>
    public long Counter => (long)_bits & MaxCounter;

    /// <summary>Whether this is the default value, which no stored object has.</summary>
    public bool IsEmpty => _bits == 0;

    internal ulong Bits => _bits;

    /// <summary>Whether two ids are the same.</summary>
    public static bool operator ==(ObjId left, ObjId right) => left._bits == right._bits;

    /// <summary>Whether two ids differ.</summary>
    public static bool operator !=(ObjId left, ObjId right) => left._bits != right._bits;

    /// <summary>Compares by class id, then by counter.</summary>
    public static bool operator <(ObjId left, ObjId right) => left._bits < right._bits;

    /// <summary>Compares by class id, then by counter.</summary>
    public static bool operator <=(ObjId left, ObjId right) => left._bits <= right._bits;

    /// <summary>Compares by class id, then by counter.</summary>
    public static bool operator >(ObjId left, ObjId right) => left._bits > right._bits;

    /// <summary>Compares by class id, then by counter.</summary>
    public static bool operator >=(ObjId left, ObjId right) => left._bits >= right._bits;

    /// <summary>Reads the form <c>class.counter</c>.</summary>
    /// <exception cref="FormatException">The text has another form.</exception>
    public static ObjId Parse(string text) => TryParse(text, out var id)
        ? id
        : throw new FormatException($"'{text}' is no object id. Write a class id, a dot and a counter, such as 3.17.");

    /// <summary>Reads the form <c>class.counter</c>, and returns false for any other text.</summary>
    public static bool TryParse([NotNullWhen(true)] string? text, out ObjId id)
    {
        var trimmed = text.AsSpan().Trim();
        int dot = trimmed.IndexOf('.');
        if (dot > 0
            && ushort.TryParse(trimmed[..dot], NumberStyles.None, CultureInfo.InvariantCulture, out ushort classId)
            && long.TryParse(trimmed[(dot + 1)..], NumberStyles.None, CultureInfo.InvariantCulture, out long counter)
            && counter <= MaxCounter)
        {
            id = new ObjId(classId, counter);
            return true;
        }

        id = default;
        return false;
    }

    static ObjId IParsable<ObjId>.Parse(string s, IFormatProvider? provider) => Parse(s);

    static bool IParsable<ObjId>.TryParse([NotNullWhen(true)] string? s, IFormatProvider? provider, out ObjId result) =>
        TryParse(s, out result);

    /// <inheritdoc/>
    public int CompareTo(ObjId other) => _bits.CompareTo(other._bits);

    /// <inheritdoc/>
    public bool Equals(ObjId other) => _bits == other._bits;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is ObjId other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => _bits.GetHashCode();

    /// <summary>Gives the form <c>class.counter</c>.</summary>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{ClassId}.{Counter}");
}
