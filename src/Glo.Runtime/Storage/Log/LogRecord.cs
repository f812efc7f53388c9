using System.Buffers.Binary;
using System.IO.Hashing;
using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>One commit in the log. A cipher encrypts its changes, and authenticates its header.</summary>
internal readonly struct LogRecord
{
    public const int SaltAt = 8;
    private const int CommitAt = 16;
    private const int DurableAt = 24;
    private const int LengthAt = 32;
    private const int SealAt = 36;
    private const int HeaderSize = 64;

    private readonly Memory<byte> _bytes;

    private LogRecord(Memory<byte> bytes) => _bytes = bytes;

    public ReadOnlySpan<byte> Bytes => _bytes.Span;

    public long Commit => BinaryPrimitives.ReadInt64LittleEndian(Bytes[CommitAt..]);

    /// <summary>The last commit that was known to be on the disk when this one was written.</summary>
    public long DurableThrough => BinaryPrimitives.ReadInt64LittleEndian(Bytes[DurableAt..]);

    /// <summary>For each table its id, then each change as key length + 1, key, value length + 1 or 0, value, then a 0.</summary>
    public static LogRecord Encode(ChangeSet changes)
    {
        var writer = new ByteWriter(512);
        writer.Append(HeaderSize).Clear();
        foreach (var table in changes.Tables)
        {
            writer.WriteUnsigned((ulong)table.Table.Value);
            foreach (var (row, isRemoval) in table.InKeyOrder())
            {
                writer.WriteUnsigned((ulong)row.Key.Length + 1);
                writer.WriteRaw(row.Key);
                writer.WriteUnsigned(isRemoval ? 0 : (ulong)row.Value.Length + 1);
                writer.WriteRaw(row.Value);
            }

            writer.WriteUnsigned(0);
        }

        return new LogRecord(System.Runtime.InteropServices.MemoryMarshal.AsMemory(writer.From(0)));
    }

    /// <summary>The record at the start of the bytes, if a whole one with this salt is there.</summary>
    public static LogRecord? Parse(Memory<byte> bytes, ulong salt)
    {
        var span = bytes.Span;
        if (span.Length < HeaderSize || BinaryPrimitives.ReadUInt64LittleEndian(span[SaltAt..]) != salt)
        {
            return null;
        }

        int length = BinaryPrimitives.ReadInt32LittleEndian(span[LengthAt..]);
        bool isWhole = length >= HeaderSize && length <= span.Length
            && XxHash3.HashToUInt64(span[SaltAt..length], (long)salt) == BinaryPrimitives.ReadUInt64LittleEndian(span);
        return isWhole ? new LogRecord(bytes[..length]) : null;
    }

    public void Seal(ulong salt, long commit, long durableThrough, Cipher? cipher)
    {
        var span = _bytes.Span;
        BinaryPrimitives.WriteUInt64LittleEndian(span[SaltAt..], salt);
        BinaryPrimitives.WriteInt64LittleEndian(span[CommitAt..], commit);
        BinaryPrimitives.WriteInt64LittleEndian(span[DurableAt..], durableThrough);
        BinaryPrimitives.WriteInt32LittleEndian(span[LengthAt..], span.Length);
        cipher?.Encrypt(span[HeaderSize..], span[SealAt..HeaderSize], span[SaltAt..SealAt]);
        BinaryPrimitives.WriteUInt64LittleEndian(span, XxHash3.HashToUInt64(span[SaltAt..], (long)salt));
    }

    /// <summary>Decrypts in place. Returns false if the record was not written with this key.</summary>
    public bool TryDecrypt(Cipher? cipher) =>
        cipher?.TryDecrypt(_bytes.Span[HeaderSize..], Bytes[SealAt..], Bytes[SaltAt..SealAt]) != false;

    public void ApplyTo(Draft draft)
    {
        var reader = new ByteReader(Bytes[HeaderSize..]);
        while (reader.Remaining > 0)
        {
            var table = draft.Edit(new TableId((int)reader.ReadAtMost(TableId.Max)));
            ulong keyHeader = reader.ReadUnsigned();
            while (keyHeader > 0)
            {
                var key = reader.ReadRaw(keyHeader - 1);
                ulong valueHeader = reader.ReadUnsigned();
                var value = valueHeader == 0 ? [] : reader.ReadRaw(valueHeader - 1);
                table.Apply(key, value, isRemoval: valueHeader == 0);
                keyHeader = reader.ReadUnsigned();
            }
        }
    }
}
