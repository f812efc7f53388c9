namespace Glo.Model;

/// <summary>The changes of type under which every stored value keeps its meaning.</summary>
internal static class Widening
{
    /// <summary>Null if the change is one of those, else what is wrong with it.</summary>
    public static string? Obstacle(StoredType stored, StoredType wanted) =>
        !Holds(stored, wanted) ? $"was {stored} and is now {wanted}"
        : LostEnumValue(stored, wanted) is { } name ? $"has the enum value {name}, which is gone or renumbered"
        : null;

    private static bool Holds(StoredType from, StoredType to) => (from.Kind, to.Kind) switch
    {
        (TypeKind.Nullable, TypeKind.Nullable) => Holds(from.Element!, to.Element!),
        (_, TypeKind.Nullable) => Holds(from, to.Element!),
        _ when (from.EnumValues is null) != (to.EnumValues is null) => false,
        _ when from.IsNumber && to.IsNumber => from.Kind == to.Kind || NumberHolds(from, to),
        (TypeKind.Set, TypeKind.List) => Holds(from.Element!, to.Element!),
        _ when from.Kind != to.Kind && !(from.IsReference && to.IsReference) => false,
        (TypeKind.Embedded, _) => from.Named!.Id == to.Named!.Id,
        _ when from.Named is { } target => ((ClassSchema)to.Named!).Derived.Any(type => type.Id == target.Id),
        _ => from.Rank == to.Rank && from.Parts.Zip(to.Parts).All(pair => Holds(pair.First, pair.Second)),
    };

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

    private static string? LostEnumValue(StoredType? stored, StoredType? wanted) => stored?.NonNullable is not { } from ? null
        : from.EnumValues?.Except(wanted!.NonNullable.EnumValues!).Except(wanted.NonNullable.FormerEnumValues)
            .Select(value => value.Key).FirstOrDefault()
            ?? LostEnumValue(from.Key, wanted!.NonNullable.Key)
            ?? LostEnumValue(from.Element, wanted!.NonNullable.Element);
}
