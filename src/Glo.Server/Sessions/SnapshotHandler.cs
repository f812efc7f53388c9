using Glo.Model;
using Glo.Protocol;
using Glo.UpperSeam;

namespace Glo.Server;

internal sealed class SnapshotHandler(IReadConnection snapshot, DatabaseSchema schema) : IRequestHandler
{
    private readonly ServedViews _views = new(snapshot, schema);

    public async ValueTask<Rpc.Response> HandleAsync(Rpc.Request request, Call call) => request.Read is { } read
        ? new() { Read = await _views.ReadAsync(read, call) }
        : throw Wire.Invalid("a snapshot only reads");

    public void EndView(uint view) => _views.End(view);

    public ValueTask DisposeAsync() => Call.Async(CancellationToken.None).Close(snapshot);
}
