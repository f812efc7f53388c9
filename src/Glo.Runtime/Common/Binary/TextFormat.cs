using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;

namespace Glo.Common;

/// <summary>
/// A string in a record: 0 for null, else 1 + (length in bytes × 2 + 1 if UTF-16), then the bytes. Text is UTF-8 unless
/// it has a lone surrogate, which only UTF-16 can carry.
/// </summary>
internal static class TextFormat
{
    public static void WriteText(this ByteWriter writer, string? text)
    {
        if (text is null)
        {
            writer.WriteByte(0);
            return;
        }

        // The first try assumes ASCII, which saves counting the bytes.
        int start = writer.Length;
        if (!TryWriteUtf8(writer, text, text.Length))
        {
            writer.Truncate(start);
            if (!TryWriteUtf8(writer, text, Encoding.UTF8.GetByteCount(text)))
            {
                writer.Truncate(start);
                WriteUtf16(writer, text);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SkipText(this ref ByteReader reader) => reader.ReadRaw((Math.Max(reader.ReadUnsigned(), 1) - 1) >> 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static StoredText ReadStoredText(this scoped ref ByteReader reader)
    {
        ulong header = reader.ReadUnsigned();
        return header == 0 ? StoredText.Null : new StoredText(reader.ReadRaw((header - 1) >> 1), isUtf16: (header & 1) == 0);
    }

    public static string? ReadText(this ref ByteReader reader) => reader.ReadStoredText().Decode();

    private static bool TryWriteUtf8(ByteWriter writer, string text, int byteCount)
    {
        writer.WriteUnsigned(((ulong)byteCount << 1) + 1);
        return Utf8.FromUtf16(text, writer.Append(byteCount), out _, out _, replaceInvalidSequences: false)
            == OperationStatus.Done;
    }

    private static void WriteUtf16(ByteWriter writer, string text)
    {
        writer.WriteUnsigned(((ulong)text.Length << 2) + 2);
        foreach (char unit in text)
        {
            BinaryPrimitives.WriteUInt16LittleEndian(writer.Append(2), unit);
        }
    }
}
