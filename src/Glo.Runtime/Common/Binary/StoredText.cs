using System.Buffers.Binary;
using System.Text;

namespace Glo.Common;

/// <summary>A string as it is stored in a record, not yet decoded.</summary>
internal readonly ref struct StoredText(ReadOnlySpan<byte> bytes, bool isUtf16)
{
    public static StoredText Null => new() { IsNull = true };

    public bool IsNull { get; private init; }

    public ReadOnlySpan<byte> Bytes { get; } = bytes;

    public bool IsUtf16 { get; } = isUtf16;

    /// <summary>Whether each byte is one character.</summary>
    public bool IsAscii => !IsUtf16 && Ascii.IsValid(Bytes);

    public string? Decode() => IsNull ? null
        : IsUtf16 ? DecodeUtf16()
        : Ascii.IsValid(Bytes) ? string.Create(Bytes.Length, Bytes, static (units, bytes) => Ascii.ToUtf16(bytes, units, out _))
        : Encoding.UTF8.GetString(Bytes);

    // Encoding.Unicode would replace the lone surrogates that this form exists for.
    private string DecodeUtf16() => string.Create(Bytes.Length / 2, Bytes, static (units, bytes) =>
    {
        for (int i = 0; i < units.Length; i++)
        {
            units[i] = (char)BinaryPrimitives.ReadUInt16LittleEndian(bytes[(2 * i)..]);
        }
    });
}
