namespace Glo.Common;

/// <summary>A key and its value, side by side in a buffer whose bytes never change. The default value is no row.</summary>
internal readonly struct Row(byte[] buffer, int start, int keyLength, int valueLength)
{
    public bool Exists => buffer is not null;

    public ReadOnlySpan<byte> Key => new(buffer, start, keyLength);

    public ReadOnlySpan<byte> Value => new(buffer, start + keyLength, valueLength);

    public ReadOnlyMemory<byte> KeyMemory => new(buffer, start, keyLength);

    public ReadOnlyMemory<byte> ValueMemory => new(buffer, start + keyLength, valueLength);

    public byte[] Buffer => buffer;

    public int ValueStart => start + keyLength;

    public int ValueLength => valueLength;

    /// <summary>The value where it lies, for the one caller that owns the buffer.</summary>
    public Span<byte> WritableValue => new(buffer, start + keyLength, valueLength);

    public static Row Copy(ReadOnlySpan<byte> key, ReadOnlySpan<byte> value) =>
        new([.. key, .. value], 0, key.Length, value.Length);
}
