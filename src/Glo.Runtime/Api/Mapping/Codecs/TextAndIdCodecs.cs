using Glo.Infrastructure;

namespace Glo.Api;

internal sealed class StringCodec : ValueCodec<string?>
{
    public override void Write(RecordWriter writer, string? value)
    {
        writer.EnsureRoom(value?.Length ?? 0);
        writer.Bytes.WriteText(value);
    }

    public override string? Read(ref RecordReader reader) => reader.Bytes.ReadText();
}

/// <summary>0 for null, else the length + 1 and the bytes.</summary>
internal sealed class BytesCodec : ValueCodec<byte[]?>
{
    public override void Write(RecordWriter writer, byte[]? value)
    {
        if (value is { Length: > 0 })
        {
            writer.Parts?.Add(value);
        }

        writer.EnsureRoom(value?.Length ?? 0);
        writer.Bytes.WriteUnsigned(value is null ? 0 : (ulong)value.Length + 1);
        writer.Bytes.WriteRaw(value);
    }

    public override byte[]? Read(ref RecordReader reader)
    {
        ulong header = reader.Bytes.ReadUnsigned();
        return header == 0 ? null : reader.Bytes.ReadRaw(header - 1).ToArray();
    }
}

internal sealed class GuidCodec : ValueCodec<Guid>
{
    public override void Write(RecordWriter writer, Guid value) => writer.Bytes.WriteGuid(value);

    public override Guid Read(ref RecordReader reader) => reader.Bytes.ReadGuid();
}

internal sealed class ObjIdCodec : ValueCodec<ObjId>
{
    public override void Write(RecordWriter writer, ObjId value) => writer.Bytes.WriteObjId(value);

    public override ObjId Read(ref RecordReader reader) => reader.Bytes.ReadObjId();
}
