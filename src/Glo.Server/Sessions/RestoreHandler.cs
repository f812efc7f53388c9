using Glo.Common;
using Glo.Protocol;
using Glo.UpperSeam;

namespace Glo.Server;

internal sealed class RestoreHandler(IRestore restore, ServerSession stream) : IRequestHandler, IAsyncDisposable
{
    public async ValueTask<Rpc.Response> HandleAsync(Rpc.Request request, Call call)
    {
        if (request.Commit is not null)
        {
            await restore.FinishAsync(call);
        }
        else
        {
            var batch = new WriteBatch();
            PulledBlob.Fill(batch, request.Store ?? throw Wire.Invalid("an import only stores and commits"), stream);
            await restore.AddAsync(batch, call);
        }

        return new Rpc.Response { Written = new Rpc.Written() };
    }

    public void Dispose() => restore.Dispose();

    /// <summary>Wiping an unfinished import takes as long as it likes.</summary>
    public ValueTask DisposeAsync() => new(OwnThread.Run(Dispose));
}
