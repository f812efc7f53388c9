namespace Glo.Model;

/// <summary>
/// Turns a stored value into bytes that sort as <see cref="Comparer{T}.Default"/> sorts the values. Null is a single 0 and
/// every other key starts higher. No key is a prefix of another, so keys can follow one another.
/// </summary>
internal static class ValueKeys
{
    public const byte Null = 0;
    public const byte Present = 1;

    /// <summary>Reads one value and writes its key. Returns false if it is null.</summary>
    public static bool Write(ref ByteReader value, StoredType type, bool ignoreCase, ByteWriter key)
    {
        int start = key.Length;
        switch (type.Kind)
        {
            case TypeKind.Nullable when value.ReadFlag():
                return Write(ref value, type.Element!, ignoreCase, key);
            case TypeKind.String when value.ReadStoredText() is { IsNull: false } text:
                key.WriteTextKey(text, ignoreCase);
                break;
            case TypeKind.Nullable or TypeKind.String:
                key.WriteByte(Null);
                break;
            case TypeKind.Ref or TypeKind.Lazy:
                key.WriteIdKey(value.ReadReference());
                break;
            case (>= TypeKind.Int8 and <= TypeKind.Int64) or TypeKind.TimeSpan:
                key.WriteIntegerKey(value.ReadSigned());
                break;
            case TypeKind.Half or TypeKind.Float or TypeKind.Double:
                key.WriteFloatingKey(Numbers.ReadFloatingPoint(ref value, type.Kind));
                break;
            case TypeKind.Int128 or TypeKind.UInt128 or TypeKind.BigInt:
                key.WriteIntegerKey(Numbers.ReadInteger(ref value, type.Kind));
                break;
            case TypeKind.Decimal:
                key.WriteDecimalKey(value.ReadDecimal());
                break;
            case TypeKind.DateTime:
                key.WriteIntegerKey(value.ReadDateTime().Ticks);
                break;
            case TypeKind.DateTimeOffset:
                key.WriteIntegerKey(value.ReadDateTimeOffset().UtcTicks);
                break;
            case TypeKind.Guid:
                key.WriteByte(Present);
                key.WriteRaw(value.ReadRaw(16));
                break;
            case TypeKind.ObjId:
                WriteObjId(value.ReadObjId(), key);
                break;
            default:
                key.WriteIntegerKey(value.ReadUnsigned());
                break;
        }

        return key.Written[start] != Null;
    }

    public static void WriteObjId(ObjId id, ByteWriter key)
    {
        key.WriteByte(Present);
        key.WriteCounterKey(id.ClassId);
        key.WriteCounterKey(id.Counter);
    }
}
