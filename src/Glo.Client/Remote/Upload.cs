using Glo.Protocol;
using Glo.UpperSeam;
using Google.Protobuf;

namespace Glo.Client;

/// <summary>Sends a batch. Small blobs go with it, and the server asks for the others part by part.</summary>
internal sealed class Upload(SessionStream stream, WriteBatch batch)
{
    public async ValueTask<Rpc.Response> SendAsync(int depth, bool commits, Call call)
    {
        var request = new Rpc.Request { Depth = depth, Store = await ToMessageAsync(call).ConfigureAwait(false) };
        var response = await stream.CallAsync(request, call, commits).ConfigureAwait(false);
        Dictionary<long, IBlobContent>? blobs = null;
        while (response.BlobWanted is { } wanted)
        {
            blobs ??= batch.Blobs.ToDictionary(content => content.Blob.Id);
            var part = await ReadOrGiveUpAsync(blobs[wanted.Id], wanted, call).ConfigureAwait(false);
            response = await stream.CallAsync(new() { BlobPart = part }, call, commits, request.Number).ConfigureAwait(false);
        }

        return response;
    }

    private static async ValueTask<ByteString> ReadAsync(IBlobContent content, long offset, int length, Call call)
    {
        byte[] bytes = GC.AllocateUninitializedArray<byte>(length);
        await content.ReadAsync(offset, bytes, call).ConfigureAwait(false);
        return Wire.Wrap(bytes);
    }

    private async ValueTask<Rpc.Store> ToMessageAsync(Call call)
    {
        var store = new Rpc.Store
        {
            Writes = { batch.Writes.Select(Wire.ToMessage) },
            Unchanged = { batch.Unchanged.Select(id => id.Bits) },
        };
        var welcome = batch.Blobs.Count > 0 ? await stream.WelcomeAsync(call).ConfigureAwait(false) : null;
        long room = welcome is null ? 0 : (welcome.MaxMessageBytes - store.CalculateSize()) / 2;
        foreach (var content in batch.Blobs)
        {
            var blob = new Rpc.NewBlob { Id = content.Blob.Id, Length = content.Blob.Length };
            store.Blobs.Add(blob);
            if (content.Blob.IsSmall)
            {
                room -= blob.Length;
                if (room >= 0)
                {
                    blob.Content = await ReadAsync(content, 0, (int)blob.Length, call).ConfigureAwait(false);
                }
            }
        }

        return store;
    }

    private async ValueTask<ByteString> ReadOrGiveUpAsync(IBlobContent content, Rpc.BlobWanted wanted, Call call)
    {
        try
        {
            return await ReadAsync(content, wanted.Offset, wanted.Length, call).ConfigureAwait(false);
        }
        catch
        {
            await stream.FreeAsync(new Rpc.Request { BlobPart = ByteString.Empty }, call).ConfigureAwait(false);
            throw;
        }
    }
}
