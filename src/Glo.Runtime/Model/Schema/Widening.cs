namespace Glo.Model;

/// <summary>The changes of type under which every stored value keeps its meaning.</summary>
internal static class Widening
{
    /// <summary>Whether a type can hold all values of another, apart from the names and numbers of enums.</summary>
    public static bool Holds(StoredType from, StoredType to) => (from.Kind, to.Kind) switch
    {
        (TypeKind.Nullable, TypeKind.Nullable) => Holds(from.Element!, to.Element!),
        (_, TypeKind.Nullable) => Holds(from, to.Element!),
        _ when (from.EnumValues is null) != (to.EnumValues is null) => false,
        _ when from.IsNumber && to.IsNumber => from.Kind == to.Kind || NumberHolds(from, to),
        (TypeKind.Set, TypeKind.List) => Holds(from.Element!, to.Element!),
        _ when from.Kind != to.Kind && !(from.IsReference && to.IsReference) => false,
        (TypeKind.Embedded, _) => from.Named!.Id == to.Named!.Id,
        _ when from.Named is { } target => ((ClassSchema)to.Named!).Derived.Any(type => type.Id == target.Id),
        _ => from.Rank == to.Rank && from.Parts.Zip(to.Parts, Holds).All(holds => holds),
    };

    /// <summary>The enum values that are gone or renumbered, at any depth. <see cref="Holds"/> must be true.</summary>
    public static IEnumerable<(string Name, Int128 Number, Int128? NewNumber)> LostEnumValues(StoredType from, StoredType to)
    {
        from = from.NonNullable;
        to = to.NonNullable;
        if (from.EnumValues is null)
        {
            return from.Element is null ? [] : from.Parts.Zip(to.Parts, LostEnumValues).SelectMany(lost => lost);
        }

        var kept = to.EnumValues!.Concat(to.FormerEnumValues);
        return from.EnumValues.Except(kept).Select(lost => (lost.Key, lost.Value, NumberOf(lost.Key)));

        Int128? NumberOf(string name) => kept.Where(now => now.Key == name).Select(now => (Int128?)now.Value).FirstOrDefault();
    }

    private static bool NumberHolds(StoredType from, StoredType to) => (Bits(from.Kind), to.Kind) switch
    {
        (0, _) => from.IsFloatingPoint && to.IsFloatingPoint && from.Kind < to.Kind,
        (var bits, TypeKind.Float) => bits <= 16,
        (var bits, TypeKind.Double) => bits <= 32,
        (var bits, TypeKind.Decimal) => bits <= 64,
        (var bits, _) => bits < Bits(to.Kind) && (IsUnsigned(from.Kind) || !IsUnsigned(to.Kind)),
    };

    private static int Bits(TypeKind kind) => kind switch
    {
        TypeKind.Int8 or TypeKind.UInt8 => 8,
        TypeKind.Int16 or TypeKind.UInt16 => 16,
        TypeKind.Int32 or TypeKind.UInt32 => 32,
        TypeKind.Int64 or TypeKind.UInt64 => 64,
        TypeKind.Int128 or TypeKind.UInt128 => 128,
        TypeKind.BigInt => int.MaxValue,
        _ => 0,
    };

    private static bool IsUnsigned(TypeKind kind) => kind is (>= TypeKind.UInt8 and <= TypeKind.UInt64) or TypeKind.UInt128;
}
