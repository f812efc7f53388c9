using Glo.Common;
using Glo.Model;
using Glo.Protocol;
using Glo.UpperSeam;

namespace Glo.Server;

internal sealed class SnapshotHandler(IReadConnection snapshot, DatabaseSchema schema) : IRequestHandler
{
    private readonly ServedViews _views = new(snapshot, schema);

    public async ValueTask<Rpc.Response> HandleAsync(Rpc.Request request, Call call) =>
        new() { Read = await _views.ReadAsync(request.Read ?? throw Wire.Invalid("a snapshot only reads"), call) };

    public void EndView(uint view) => _views.End(view);

    public void Dispose() => snapshot.Dispose();
}
