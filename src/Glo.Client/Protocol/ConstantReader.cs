using Glo.Model;
using Google.Protobuf;

namespace Glo.Protocol;

/// <summary>Reads the indexes, keys and literals that a request names, and refuses those that are not valid.</summary>
internal static class ConstantReader
{
    public static IndexSchema IndexOf(Rpc.IndexName? name, DatabaseSchema schema)
    {
        var type = schema.FindClass(name?.ClassId ?? 0) ?? throw Wire.Invalid("it names an index of no known class");
        return type.FindIndex(name!.Name) ?? throw IndexSchema.Dropped($"{type}.{name.Name}");
    }

    /// <summary>The bytes of a key or of its leading parts.</summary>
    public static byte[] KeyOf(ByteString values, IndexSchema index)
    {
        try
        {
            var reader = new ByteReader(values.Span);
            for (int part = 0; part < index.Parts.Length && reader.Remaining > 0; part++)
            {
                ValueKeys.Write(ref reader, index.Parts[part].KeyType, ignoreCase: false, new ByteWriter(32));
            }

            return reader.Remaining == 0 ? values.ToByteArray() : throw Wire.Invalid($"a key has more parts than {index}");
        }
        catch (CorruptDataException)
        {
            throw Wire.Invalid($"it has a key that does not fit {index}");
        }
    }

    public static Literal LiteralOf(Rpc.Literal literal)
    {
        var type = new StoredType((TypeKind)Wire.Defined(literal.Type));
        for (int i = 0; i < Math.Min(literal.Nullables, Limits.QueryDepth); i++)
        {
            type = new StoredType(TypeKind.Nullable) { Element = type };
        }

        try
        {
            var reader = new ByteReader(literal.Value.Span);
            Values.Skip(ref reader, type, depth: 0);
            var read = new Literal(type, literal.Value.ToByteArray());
            _ = read.ToObject(); // Throws if the bytes are no valid value.
            return reader.Remaining == 0 ? read : throw Wire.Invalid("a literal is longer than its value");
        }
        catch (CorruptDataException)
        {
            throw Wire.Invalid("a literal is no value of its type");
        }
    }

    public static KeyFilter FilterOf(Rpc.KeyFilter filter, IndexSchema? index)
    {
        Wire.Require(index is not null, "its filter has no index");
        var comparison = Wire.Defined((KeyOperator)filter.Operator);
        if (comparison != KeyOperator.Matching)
        {
            return new KeyFilter(comparison, KeyOf(filter.First, index), KeyOf(filter.Second, index));
        }

        bool isText = index.Parts[0].KeyType.NonNullable.Kind == TypeKind.String;
        Wire.Require(isText, "it matches a pattern against keys that are no text");
        return new KeyFilter(comparison, Literal.Of(TextOf(filter.First))!.Bytes);
    }

    public static string TextOf(ByteString stored) =>
        (string?)LiteralOf(new Rpc.Literal { Type = Rpc.Type.String, Value = stored }).ToObject()
            ?? throw Wire.Invalid("a pattern is null");

    public static bool IsValueOf(StoredType type, ReadOnlySpan<byte> value)
    {
        try
        {
            var reader = new ByteReader(value);
            Values.Skip(ref reader, type, depth: 0);
            return reader.Remaining == 0 && !type.IsLazyCollection;
        }
        catch (CorruptDataException)
        {
            return false;
        }
    }
}
