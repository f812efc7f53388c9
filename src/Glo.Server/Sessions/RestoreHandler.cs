using Glo.Protocol;
using Glo.UpperSeam;

namespace Glo.Server;

internal sealed class RestoreHandler(IRestore restore, ServerSession stream) : IRequestHandler
{
    public async ValueTask<Rpc.Response> HandleAsync(Rpc.Request request, Call call)
    {
        if (request.Commit is not null)
        {
            await restore.FinishAsync(call);
        }
        else
        {
            Wire.Require(request.Store is not null, "an import only stores and commits");
            var batch = new WriteBatch();
            PulledBlob.Fill(batch, request.Store, stream);
            await restore.AddAsync(batch, call);
        }

        return new Rpc.Response { Written = new Rpc.Written() };
    }

    /// <summary>Wiping an unfinished import can block for long.</summary>
    public ValueTask DisposeAsync() => new(OwnThread.Run(restore.Dispose));
}
