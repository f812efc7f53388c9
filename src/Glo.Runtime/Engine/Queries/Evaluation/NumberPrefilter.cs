using System.Buffers.Binary;
using Glo.Common;
using Glo.Model;

namespace Glo.Engine;

/// <summary>
/// Sorts out rows by a number in their bytes, several times faster than a filter can. It compares roughly, as doubles and with
/// both bounds included, so the filter still judges what it lets through. Rounding keeps order, so it drops no match.
/// </summary>
internal sealed class NumberPrefilter
{
    private readonly StoredType[] _typesBefore;
    private readonly TypeKind _kind;
    private double _min = double.NegativeInfinity, _max = double.PositiveInfinity;

    private NumberPrefilter(MemberSchema member)
    {
        _typesBefore = Array.ConvertAll(member.DeclaringType.Members[..member.Position], before => before.Type);
        _kind = member.Type.Kind;
    }

    /// <summary>A sieve for one member that some of the conditions bound, if there is one. All of them must hold.</summary>
    public static NumberPrefilter? For(ClassSchema type, IReadOnlyList<Condition> conditions)
    {
        var bounds = conditions.OfType<Comparison>().Where(comparison => IsBound(type, comparison))
            .GroupBy(comparison => comparison.Left.Members[0]).MaxBy(member => member.Sum(Narrowness));
        var prefilter = bounds is null ? null : new NumberPrefilter(bounds.Key);
        bounds?.ToList().ForEach(prefilter!.Narrow);
        return prefilter;

        static int Narrowness(Comparison comparison) => comparison.Relation == Relation.Equal ? 3 : 1;
    }

    /// <summary>Whether a row's value surely fails the conditions. It passes no verdict on one of another layout.</summary>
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
