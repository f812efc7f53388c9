using System.Globalization;

namespace Glo.Model;

/// <summary>Converts a value to a type that does not hold every value of its own, such as a narrower number.</summary>
internal static class Retyping
{
    /// <summary>Null if the other type has no such value.</summary>
    public static byte[]? TryConvert(ReadOnlySpan<byte> value, StoredType from, StoredType to)
    {
        var reader = new ByteReader(value);
        var writer = new ByteWriter();
        try
        {
            return TryConvert(ref reader, from, to, writer) ? writer.Written.ToArray() : null;
        }
        catch (Exception exception) when (exception is OverflowException or FormatException)
        {
            return null;
        }
    }

    private static bool TryConvert(ref ByteReader reader, StoredType from, StoredType to, ByteWriter writer)
    {
        if (from.Kind == TypeKind.Nullable && !reader.ReadFlag())
        {
            writer.WriteByte(0);
            return to.Kind == TypeKind.Nullable;
        }

        if (to.Kind == TypeKind.Nullable)
        {
            writer.WriteByte(1);
        }

        var source = from.Kind == TypeKind.Nullable ? from.Element! : from;
        var target = to.Kind == TypeKind.Nullable ? to.Element! : to;
        if (source.IsNumber && target.IsNumber)
        {
            return TryConvertNumber(ref reader, source, target, writer);
        }

        if (source.Kind != target.Kind || source.Kind is >= TypeKind.Embedded or TypeKind.Nullable)
        {
            return false;
        }

        int start = reader.Position;
        if (!Values.IsContainer(source))
        {
            Values.Skip(ref reader, source, depth: 0);
            writer.WriteRaw(reader.Since(start));
            return true;
        }

        int count = Values.Open(ref reader, source, depth: 0).Count;
        writer.WriteRaw(reader.Since(start));
        for (int i = 0; i < count * source.Parts.Length; i++)
        {
            int part = i % source.Parts.Length;
            if (!TryConvert(ref reader, source.Parts[part], target.Parts[part], writer))
            {
                return false;
            }
        }

        return source.Rank == target.Rank;
    }

    private static bool TryConvertNumber(ref ByteReader reader, StoredType from, StoredType to, ByteWriter writer)
    {
        var invariant = CultureInfo.InvariantCulture;
        if (from.EnumValues is { } names && to.EnumValues is { } numbers)
        {
            var number = Numbers.ReadInteger(ref reader, from.Kind);
            string? name = names.FirstOrDefault(each => each.Value == number).Key;
            if (name is null || !numbers.TryGetValue(name, out var same))
            {
                return false;
            }

            Numbers.WriteInteger(writer, to.Kind, same);
        }
        else if (from.IsInteger || to.IsInteger)
        {
            Numbers.Convert(ref reader, from, to, writer);
        }
        else
        {
            Numbers.Write(writer, to, from.IsFloatingPoint
                ? Numbers.ReadFloatingPoint(ref reader, from.Kind).ToString(invariant)
                : reader.ReadDecimal().ToString(invariant));
        }

        return true;
    }
}
