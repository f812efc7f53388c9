using System.Buffers;
using System.Net;
using System.Net.Http.Headers;
using Glo.Protocol;

namespace Glo.Client;

/// <summary>
/// The requests of a session, as an HTTP body that stays open. A connection that is going away refuses new streams, and the
/// body then starts again on another. No commit is sent before the server has answered, so nothing can happen twice.
/// </summary>
internal sealed class SessionBody : HttpContent
{
    /// <summary>The pool would keep a larger buffer for ever.</summary>
    private const int MaxPooledBytes = 1024 * 1024;

    private readonly Lock _gate = new();
    private readonly TaskCompletionSource _end = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>All requests so far, until the server has accepted the stream.</summary>
    private List<Rpc.Request>? _unconfirmed = [];
    private Stream? _stream;
    private volatile Task _sending = Task.CompletedTask;
    private long _sentBytes;

    public SessionBody() => Headers.ContentType = new MediaTypeHeaderValue("application/grpc");

    public long SentBytes => Interlocked.Read(ref _sentBytes);

    /// <summary>Sends a request after the earlier ones. If that fails, the receiving side learns why.</summary>
    public void Send(Rpc.Request request)
    {
        lock (_gate)
        {
            _unconfirmed?.Add(request);
            if (_stream is not null)
            {
                _sending = SendAsync(_sending, _stream, request);
            }
        }
    }

    public void NoteAccepted()
    {
        lock (_gate)
        {
            // A refusal can arrive before the body has started, which then still needs the requests.
            if (_stream is not null)
            {
                _unconfirmed = null;
            }
        }
    }

    /// <summary>Ends the body after the requests that were sent.</summary>
    public void End() => _end.TrySetResult();

    public void Abort() => _end.TrySetCanceled();

    protected override Task SerializeToStreamAsync(Stream stream, TransportContext? context) =>
        SerializeToStreamAsync(stream, context, CancellationToken.None);

    protected override async Task SerializeToStreamAsync(
        Stream stream, TransportContext? context, CancellationToken cancellationToken)
    {
        StartOn(stream);
        try
        {
            await _end.Task.WaitAsync(cancellationToken).ConfigureAwait(false);
            await _sending.WaitAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (Volatile.Read(ref _unconfirmed) is not null)
        {
            // The handler would report this in place of the refusal, and then not try again.
        }
    }

    protected override bool TryComputeLength(out long length)
    {
        length = 0;
        return false;
    }

    private void StartOn(Stream stream)
    {
        lock (_gate)
        {
            _stream = stream;
            _sending = Task.CompletedTask;
            _sentBytes = 0;
            foreach (var request in _unconfirmed ?? throw new IOException("The connection was closed within the session."))
            {
                _sending = SendAsync(_sending, stream, request);
            }
        }
    }

    private async Task SendAsync(Task previous, Stream stream, Rpc.Request request)
    {
        await previous.ConfigureAwait(false);
        try
        {
            int length = Frames.HeaderSize + request.CalculateSize();
            byte[] frame = length <= MaxPooledBytes ? ArrayPool<byte>.Shared.Rent(length) : new byte[length];
            Frames.Write(frame.AsSpan(0, length), request);
            Interlocked.Add(ref _sentBytes, length);
            await stream.WriteAsync(frame.AsMemory(0, length)).ConfigureAwait(false);
            if (length <= MaxPooledBytes)
            {
                ArrayPool<byte>.Shared.Return(frame);
            }

            await stream.FlushAsync().ConfigureAwait(false);
        }
        catch (Exception exception) when (ServerLink.IsTransport(exception) || exception is OperationCanceledException)
        {
            // The stream has ended, and the receiving side learns why.
        }
        catch (Exception exception)
        {
            // Nobody would ever answer the request.
            _end.TrySetException(exception);
        }
    }
}
