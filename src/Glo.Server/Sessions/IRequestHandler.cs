namespace Glo.Server;

/// <summary>What answers the requests of one session. Disposing frees all that the session holds.</summary>
internal interface IRequestHandler : IAsyncDisposable
{
    ValueTask<Rpc.Response> HandleAsync(Rpc.Request request, Call call);

    void EndView(uint view)
    {
    }

    /// <summary>Any thread may call this.</summary>
    ValueTask UnlockAsync(uint number) => default;

    /// <summary>Any thread may call this.</summary>
    void Interrupt()
    {
    }

    /// <summary>The client has received the answer to its last request.</summary>
    void NoteAnswerReceived()
    {
    }
}
