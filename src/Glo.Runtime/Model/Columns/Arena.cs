namespace Glo.Model;

/// <summary>Room for many small values in few arrays. Nothing is overwritten, so a value lasts as long as it is held.</summary>
internal sealed class Arena
{
    private const int FirstBlock = 256, MaxBlock = 32 * 1024;

    private byte[] _block = [];
    private int _used;

    /// <summary>How many bytes have been taken.</summary>
    public long Bytes { get; private set; }

    public ArraySegment<byte> Take(int length)
    {
        if (length > _block.Length - _used)
        {
            int size = Math.Max(length, Math.Clamp(2 * _block.Length, FirstBlock, MaxBlock));
            (_block, _used) = (GC.AllocateUninitializedArray<byte>(size), 0);
        }

        _used += length;
        Bytes += length;
        return new ArraySegment<byte>(_block, _used - length, length);
    }

    public Encoded Copy(ReadOnlySpan<byte> bytes)
    {
        var room = Take(bytes.Length);
        bytes.CopyTo(room);
        return new Encoded(room);
    }
}
