using System.Buffers.Binary;
using Glo.Model;

namespace Glo.Engine;

/// <summary>
/// Rejects rows by a number in their bytes, several times faster than a filter. It compares as doubles with inclusive bounds, so
/// the filter must still evaluate the rows that pass. Rounding preserves order, so no match is rejected.
/// </summary>
internal sealed class NumberPrefilter(MemberSchema member)
{
    private readonly StoredType[] _typesBefore = Array.ConvertAll(member.DeclaringType.Members[..member.Position], m => m.Type);
    private readonly TypeKind _kind = member.Type.Kind;
    private double _min = double.NegativeInfinity, _max = double.PositiveInfinity;

    /// <summary>A prefilter on the member that the conditions bound most narrowly, if any. All conditions must hold.</summary>
    public static NumberPrefilter? For(ClassSchema type, IReadOnlyList<Condition> conditions)
    {
        var bounds = conditions.OfType<Comparison>().Where(comparison => IsBound(type, comparison))
            .GroupBy(comparison => comparison.Left.Members[0]).MaxBy(member => member.Sum(Narrowness));
        var prefilter = bounds is null ? null : new NumberPrefilter(bounds.Key);
        bounds?.ToList().ForEach(prefilter!.Narrow);
        return prefilter;

        static int Narrowness(Comparison comparison) => comparison.Relation == Relation.Equal ? 3 : 1;
    }

    /// <summary>Whether a row certainly fails the conditions. A row of another layout is never rejected.</summary>
    public bool Rejects(ReadOnlySpan<byte> row, RecordFormat format)
    {
        var members = new ByteReader(row);
        if (!format.TrySkipHeader(ref members))
        {
            return false;
        }

        foreach (var type in _typesBefore)
        {
            Values.Skip(ref members, type, depth: 0);
        }

        double value = _kind switch
        {
            <= TypeKind.Int64 => Varint.Unzigzag(members.ReadUnsigned()),
            <= TypeKind.UInt64 => members.ReadUnsigned(),
            TypeKind.Float => BinaryPrimitives.ReadSingleLittleEndian(members.ReadRaw(sizeof(float))),
            _ => BinaryPrimitives.ReadDoubleLittleEndian(members.ReadRaw(sizeof(double))),
        };
        return value < _min || value > _max;
    }

    private static bool IsBound(ClassSchema type, Comparison comparison) =>
        comparison is { Relation: not Relation.NotEqual, Left: { Scope: 0, IsPlain: true, Members: [var member] } }
        && comparison.Left.Detours.IsEmpty
        && type.IsA(member.DeclaringType)
        && member.Type.Kind is (>= TypeKind.Int8 and <= TypeKind.UInt64) or TypeKind.Float or TypeKind.Double
        && !double.IsNaN(BoundOf(comparison));

    private static double BoundOf(Comparison comparison) => (comparison.Right as Literal)?.ToObject() switch
    {
        double number when comparison.Left.Type.IsFloatingPoint => number,
        System.Numerics.BigInteger integer when comparison.Left.Type.IsInteger && integer.GetBitLength() < 64 => (long)integer,
        _ => double.NaN,
    };

    private void Narrow(Comparison comparison)
    {
        _min = comparison.Relation is Relation.Less or Relation.AtMost ? _min : Math.Max(_min, BoundOf(comparison));
        _max = comparison.Relation is Relation.Greater or Relation.AtLeast ? _max : Math.Min(_max, BoundOf(comparison));
    }
}
