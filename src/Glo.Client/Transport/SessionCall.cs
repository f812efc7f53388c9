using System.IO.Pipelines;
using System.Net;
using Glo.Api;
using Glo.Protocol;
using Grpc.Core;

namespace Glo.Client;

/// <summary>The gRPC call Session: one HTTP/2 request with an open body. One thread may send while another receives.</summary>
internal sealed class SessionCall : IDisposable
{
    private readonly SessionBody _body = new();
    private readonly Heartbeat _heartbeat;
    private readonly CancellationTokenSource _abort;
    private readonly CancellationToken _aborted;
    private readonly Task<HttpResponseMessage> _response;
    private volatile Exception? _abortCause;
    private PipeReader? _answers;

    /// <param name="http">The client, with the server's address.</param>
    /// <param name="token">The caller's secret.</param>
    /// <param name="heartbeat">Is told whenever bytes arrive.</param>
    /// <param name="closed">Aborts the call.</param>
    public SessionCall(HttpClient http, string token, Heartbeat heartbeat, CancellationToken closed)
    {
        _heartbeat = heartbeat;
        _abort = CancellationTokenSource.CreateLinkedTokenSource(closed);
        _aborted = _abort.Token;
        _aborted.UnsafeRegister(static body => ((SessionBody)body!).Abort(), _body);
        _response = StartAsync(http, token);
    }

    /// <inheritdoc cref="SessionBody.Send"/>
    public void Send(Rpc.Request request) => _body.Send(request);

    /// <summary>After the requests that were sent, tells the server that the session is over.</summary>
    public void EndCleanly() => _body.End();

    /// <summary>Makes the running receive fail. Any thread may call this, also after the end.</summary>
    public void Abort(Exception cause)
    {
        _abortCause = cause;
        try
        {
            _abort.Cancel();
        }
        catch (ObjectDisposedException)
        {
            // The call has ended by itself meanwhile.
        }
    }

    /// <summary>The best explanation for a failure to receive.</summary>
    public Exception CauseOf(Exception failure) => _abortCause ?? BodyLimitException.Suspect(failure, _body.SentBytes) ?? failure;

    /// <summary>The next answer, or null once the server has ended the call.</summary>
    public Task<Rpc.Response?> ReceiveAsync() =>
        _answers?.ReceiveAsync(Rpc.Response.Parser, int.MaxValue, _heartbeat, CancellationToken.None) ?? ReceiveFirstAsync();

    /// <summary>Why the server has ended the call. gRPC says it in the trailers, or in the headers if no message came.</summary>
    public Exception Ending()
    {
        var response = _response.Result;
        if (!int.TryParse(Field("grpc-status"), out int code) || code == (int)StatusCode.OK)
        {
            return new IOException(response.IsSuccessStatusCode
                ? "It has ended the session."
                : $"It answers with HTTP {(int)response.StatusCode}. If a proxy stands before it, its log has the cause.");
        }

        Metadata trailers = Field(WireErrors.Trailer) is { } error
            ? new() { { WireErrors.Trailer, Convert.FromBase64String(error.PadRight((error.Length + 3) / 4 * 4, '=')) } }
            : [];
        return new RpcException(new Status((StatusCode)code, Uri.UnescapeDataString(Field("grpc-message") ?? "")), trailers);

        string? Field(string name) =>
            response.TrailingHeaders.TryGetValues(name, out var values) || response.Headers.TryGetValues(name, out values)
                ? values.First()
                : null;
    }

    /// <summary>Aborts the call if it is still open. No receive may be running.</summary>
    public void Dispose()
    {
        _abort.Cancel();
        _abort.Dispose();
        _answers?.Complete();
        _body.Dispose();
    }

    private async Task<HttpResponseMessage> StartAsync(HttpClient http, string token)
    {
        var request = new HttpRequestMessage(HttpMethod.Post, $"/{Rpc.Database.Descriptor.FullName}/Session")
        {
            Version = HttpVersion.Version20,
            VersionPolicy = HttpVersionPolicy.RequestVersionExact,
            Content = _body,
        };
        request.Headers.TryAddWithoutValidation("te", "trailers");
        request.Headers.TryAddWithoutValidation("authorization", $"Bearer {token}");
        var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, _aborted).ConfigureAwait(false);
        _body.NoteAccepted();
        _aborted.UnsafeRegister(static response => ((HttpResponseMessage)response!).Dispose(), response);
        return response;
    }

    private async Task<Rpc.Response?> ReceiveFirstAsync()
    {
        _heartbeat.BeginWait();
        var response = await _response.ConfigureAwait(false);
        _answers = PipeReader.Create(response.IsSuccessStatusCode
            ? await response.Content.ReadAsStreamAsync(_aborted).ConfigureAwait(false)
            : Stream.Null);
        return await ReceiveAsync().ConfigureAwait(false);
    }
}
