using System.Text;

namespace Glo.Model;

/// <summary>
/// Text as a key: a 1, each character's number + 1 as a counter key, then a 0. Ordinal order goes by UTF-16 code units, and
/// the order that ignores case by folded code points, as .NET's two comparers do.
/// </summary>
internal static class TextKeys
{
    private const byte Start = 1;
    private const byte End = 0;

    public static void WriteTextKey(this ByteWriter writer, StoredText text, bool ignoreCase)
    {
        if (text.IsUtf16 || text.Bytes.ContainsAnyExceptInRange((byte)0, (byte)0x7E))
        {
            writer.WriteTextPrefixKey(text.Decode(), ignoreCase);
        }
        else
        {
            writer.WriteByte(Start);
            var key = writer.Append(text.Bytes.Length);
            for (int i = 0; i < key.Length; i++)
            {
                key[i] = (byte)((ignoreCase ? CaseFolding.Fold(text.Bytes[i]) : text.Bytes[i]) + 1);
            }
        }

        writer.WriteByte(End);
    }

    /// <summary>Writes what the keys of all texts with this prefix start with.</summary>
    public static void WriteTextPrefixKey(this ByteWriter writer, ReadOnlySpan<char> text, bool ignoreCase)
    {
        writer.WriteByte(Start);
        while (!text.IsEmpty)
        {
            if (ignoreCase)
            {
                writer.WriteCounterKey(CaseFolding.Fold(CaseFolding.TakeCodePoint(ref text)) + 1);
            }
            else
            {
                writer.WriteCounterKey(text[0] + 1);
                text = text[1..];
            }
        }
    }

    /// <summary>The text that a key starts with, folded if the key is.</summary>
    public static string? ReadTextKey(ReadOnlySpan<byte> key)
    {
        var reader = new ByteReader(key);
        if (reader.ReadByte() != Start)
        {
            return null;
        }

        var text = new StringBuilder(key.Length);
        for (long next = reader.ReadCounterKey(); next != End; next = reader.ReadCounterKey())
        {
            text.AppendCodePoint((int)(next - 1));
        }

        return text.ToString();
    }
}
