namespace Glo.Common;

/// <summary>The bytes of a blob that is being stored, which the database pulls as it has room for them.</summary>
internal interface IBlobContent
{
    BlobRef Blob { get; }

    ValueTask ReadAsync(long offset, Memory<byte> into, Call call);
}
