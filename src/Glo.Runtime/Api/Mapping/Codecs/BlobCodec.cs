using Glo.Infrastructure;

namespace Glo.Api;

internal sealed class BlobCodec : ValueCodec<Blob?>
{
    public override void Write(RecordWriter writer, Blob? value) =>
        writer.Bytes.WriteBlobRef(value is null ? null : new BlobRef(writer.References.IdentifyBlob(value), value.Length));

    public override Blob? Read(ref RecordReader reader) =>
        reader.Bytes.ReadBlobRef() is { } stored ? reader.References.ResolveBlob(reader.Owner, stored) : null;
}
