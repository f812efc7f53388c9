using System.Buffers;
using System.IO.Pipelines;
using System.Net;
using System.Net.Http.Headers;
using Glo.Protocol;
using Grpc.Core;

namespace Glo.Client;

/// <summary>
/// The gRPC call Session, as one HTTP/2 request whose body stays open. One thread may send while another receives.
/// </summary>
internal sealed class SessionCall : IDisposable
{
    /// <summary>The pool would keep a larger buffer for ever.</summary>
    private const int MostPooledBytes = 1024 * 1024;

    private readonly OpenBody _body = new();
    private readonly CancellationTokenSource _abort;
    private readonly CancellationToken _aborted;
    private readonly Task<HttpResponseMessage> _response;
    private Task _sending = Task.CompletedTask;
    private PipeReader? _answers;

    /// <param name="http">The client, with the server's address.</param>
    /// <param name="token">The caller's secret.</param>
    /// <param name="closed">Aborts the call.</param>
    public SessionCall(HttpClient http, string token, CancellationToken closed)
    {
        _abort = CancellationTokenSource.CreateLinkedTokenSource(closed);
        _aborted = _abort.Token;
        _aborted.UnsafeRegister(static body => ((OpenBody)body!).Abort(), _body);
        _response = StartAsync(http, token);
    }

    /// <summary>Sends a request after the earlier ones. If that fails, the receiving side learns why.</summary>
    public void Send(Rpc.Request request) => _sending = SendAsync(_sending, request);

    /// <summary>After the requests that were sent, tells the server that the client wants no more of it.</summary>
    public void EndCleanly() => _sending.ContinueWith(_ => _body.End(), TaskScheduler.Default);

    /// <summary>The next answer, or null once the server has ended the call.</summary>
    public Task<Rpc.Response?> ReceiveAsync() =>
        _answers?.ReceiveAsync(Rpc.Response.Parser, int.MaxValue, CancellationToken.None) ?? ReceiveFirstAsync();

    /// <summary>Why the server has ended the call. gRPC says it in the trailers, or in the headers if no message came.</summary>
    public Exception Ending()
    {
        var response = _response.Result;
        if (!int.TryParse(Field("grpc-status"), out int code) || code == (int)StatusCode.OK)
        {
            return new IOException(
                response.IsSuccessStatusCode ? "It has ended the session." : $"It answers with HTTP {(int)response.StatusCode}.");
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
        _aborted.UnsafeRegister(static response => ((HttpResponseMessage)response!).Dispose(), response);
        return response;
    }

    private async Task SendAsync(Task previous, Rpc.Request request)
    {
        await previous.ConfigureAwait(false);
        try
        {
            var stream = await _body.Stream.ConfigureAwait(false);
            int length = Frames.HeaderSize + request.CalculateSize();
            byte[] frame = length <= MostPooledBytes ? ArrayPool<byte>.Shared.Rent(length) : new byte[length];
            Frames.Write(frame.AsSpan(0, length), request);
            await stream.WriteAsync(frame.AsMemory(0, length)).ConfigureAwait(false);
            if (length <= MostPooledBytes)
            {
                ArrayPool<byte>.Shared.Return(frame);
            }

            await stream.FlushAsync().ConfigureAwait(false);
        }
        catch (Exception exception) when (ServerLink.IsTransport(exception) || exception is OperationCanceledException)
        {
            // The call has ended, and the receiving side learns why.
        }
        catch (Exception exception)
        {
            // Nobody would ever answer the request.
            _body.Fail(exception);
        }
    }

    private async Task<Rpc.Response?> ReceiveFirstAsync()
    {
        var response = await _response.ConfigureAwait(false);
        _answers = PipeReader.Create(response.IsSuccessStatusCode
            ? await response.Content.ReadAsStreamAsync(_aborted).ConfigureAwait(false)
            : Stream.Null);
        return await ReceiveAsync().ConfigureAwait(false);
    }

    private sealed class OpenBody : HttpContent
    {
        private readonly TaskCompletionSource<Stream> _stream = new(TaskCreationOptions.RunContinuationsAsynchronously);
        private readonly TaskCompletionSource _end = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public OpenBody() => Headers.ContentType = new MediaTypeHeaderValue("application/grpc");

        public Task<Stream> Stream => _stream.Task;

        public void End() => _end.TrySetResult();

        public void Fail(Exception cause) => _end.TrySetException(cause);

        public void Abort()
        {
            _stream.TrySetCanceled();
            _end.TrySetCanceled();
        }

        /// <summary>A second try on another connection would send the rest of a session without its start.</summary>
        protected override Task SerializeToStreamAsync(Stream stream, TransportContext? context) =>
            _stream.TrySetResult(stream) ? _end.Task : throw new IOException("The connection was closed as the session began.");

        protected override bool TryComputeLength(out long length)
        {
            length = 0;
            return false;
        }
    }
}
