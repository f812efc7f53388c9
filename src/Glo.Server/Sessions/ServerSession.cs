using System.IO.Pipelines;
using System.Threading.Channels;
using Glo.Protocol;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using Kind = Glo.Protocol.Messages.Request.KindOneofCase;
using Pending = (Glo.Protocol.Messages.Request Request, System.Threading.CancellationToken Token);

namespace Glo.Server;

/// <summary>
/// One session's stream. Its requests run one at a time, while another loop goes on reading, so that a request which waits
/// can be cancelled, and a lock freed meanwhile.
/// </summary>
internal sealed class ServerSession(HttpContext http, GloServerOptions options, ILogger logger, CancellationToken stop)
    : IDisposable
{
    /// <summary>How long a session that is being ended waits for its client to take the last answer.</summary>
    private static readonly TimeSpan CloseTimeout = TimeSpan.FromSeconds(2);

    // With synchronous continuations, a request that need not wait runs on the thread that has read it.
    private readonly Channel<Pending> _inbox = Channel.CreateBounded<Pending>(
        new BoundedChannelOptions(2 * ServedViews.Max) { SingleWriter = true, AllowSynchronousContinuations = true });

    private readonly PipeReader _requests = http.Request.BodyReader;
    private readonly PipeWriter _responses = http.Response.BodyWriter;
    private readonly CancellationTokenSource _ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
    private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly SemaphoreSlim _writing = new(1);
    private volatile CancellationTokenSource _cancel = new();
    private volatile IRequestHandler? _handler;
    private Heartbeat? _heartbeat;
    private uint _toAnswer;
    private bool _isBusy, _isClientDone;

    public ServedDatabase? Database { get; private set; }

    public async Task RunAsync(Greeter greeter, Clients clients)
    {
        var first = await ReceiveAsync();
        var hello = first?.Hello ?? throw Wire.Invalid("the session does not start with a Hello");
        Database = greeter.DatabaseOf(hello);
        using var slot = clients.Admit(Wire.CommitIdOf(hello.SessionId.ToGuid(), 0), this);
        using var interruption = _ending.Token.Register(() => _cancel.Cancel());
        await using var heartbeat =
            hello.TimeoutMs > 0 ? new SessionHeartbeat(hello, options.Timeout, SendAsync, _ending.Cancel) : null;
        _heartbeat = heartbeat?.Monitor;
        var reading = Task.CompletedTask;
        try
        {
            (_handler, var welcome) = await greeter.GreetAsync(hello, Database, this, Call.Async(_ending.Token));
            welcome.HeartbeatMs = (int)(heartbeat?.Interval.TotalMilliseconds ?? 0);
            await SendAsync(new Rpc.Response { Number = first.Number, Welcome = welcome });
            reading = ReadAsync(_handler);
            while (await NextAsync(_handler) is var (request, token))
            {
                _handler.NoteAnswerReceived();
                await AnswerAsync(await HandleAsync(_handler, request, token));
            }
        }
        finally
        {
            await _ending.CancelAsync();
            await reading.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await CloseAsync(greeter.TokenName, isLost: !_isClientDone && !clients.Stopping.IsCancellationRequested);
        }

        if (heartbeat?.Failure is { } silence)
        {
            throw silence;
        }

        await reading;
    }

    public Task EndAsync()
    {
        lock (_ended)
        {
            if (!_ended.Task.IsCompleted)
            {
                _ = _ending.CancelAsync();
            }
        }

        return _ended.Task;
    }

    /// <summary>Within a request: asks the client for a part of a blob. The client may have to read chunks to get it.</summary>
    public async ValueTask<ReadOnlyMemory<byte>> PullAsync(Rpc.BlobWanted wanted)
    {
        await AnswerAsync(new Rpc.Response { BlobWanted = wanted });
        while (await NextAsync(_handler!) is var (request, token))
        {
            if (request.HasBlobPart)
            {
                return request.BlobPart.Length == wanted.Length
                    ? request.BlobPart.Memory
                    : throw new GloException("The client gave the store up.");
            }

            Wire.Require(request.Read is { Chunk: not null, IsFixed: false }, "it came while a blob was being sent");
            await AnswerAsync(await HandleAsync(_handler!, request, token));
        }

        throw new OperationCanceledException();
    }

    public void Dispose()
    {
        lock (_ended)
        {
            _ended.TrySetResult();
            _ending.Dispose();
        }

        _writing.Dispose();
    }

    /// <summary>Null once the session has ended.</summary>
    private async ValueTask<Pending?> NextAsync(IRequestHandler handler)
    {
        while (await _inbox.Reader.WaitToReadAsync() && !_ending.IsCancellationRequested && _inbox.Reader.TryRead(out var next))
        {
            if (!next.Request.HasEndView)
            {
                _toAnswer = next.Request.Number;
                return next;
            }

            handler.EndView(next.Request.EndView);
        }

        return null;
    }

    private async ValueTask<Rpc.Response> HandleAsync(IRequestHandler handler, Rpc.Request request, CancellationToken token)
    {
        var measurement = Clients.Telemetry.Start(
            Operations.NameOf(request), Database!.Address, request.TraceParent is [_, ..] parent ? parent : null);
        try
        {
            if (Operations.MayRunLong(request))
            {
                await Task.Yield();
            }

            return await handler.HandleAsync(request, Call.OnPool(token));
        }
        catch (Exception exception)
        {
            measurement?.Fail(exception);
            return new Rpc.Response { Error = Failures.ToError(exception, logger) };
        }
        finally
        {
            measurement?.End();
        }
    }

    private Task<Rpc.Request?> ReceiveAsync() =>
        _requests.ReceiveAsync(Rpc.Request.Parser, options.MaxMessageBytes, _heartbeat, _ending.Token);

    private async Task ReadAsync(IRequestHandler handler)
    {
        try
        {
            while (await ReceiveAsync() is { } request)
            {
                await TakeAsync(request, handler);
            }

            _isClientDone = !Volatile.Read(ref _isBusy);
        }
        finally
        {
            // Whatever is still running or queued has nobody to answer to.
            _heartbeat?.EndWait();
            await _ending.CancelAsync();
            _inbox.Writer.Complete();
        }
    }

    private async ValueTask TakeAsync(Rpc.Request request, IRequestHandler handler)
    {
        switch (request.KindCase)
        {
            case Kind.Heartbeat:
                break;
            case Kind.Cancel when request.Cancel.IsClosing:
                handler.Interrupt();
                break;
            case Kind.Cancel:
                await _cancel.CancelAsync();
                break;
            case Kind.Unlock:
                await handler.UnlockAsync(request.Unlock);
                await SendAsync(new Rpc.Response { Number = request.Number });
                break;
            case Kind.EndView:
                await _inbox.Writer.WriteAsync((new Rpc.Request { EndView = request.EndView }, default), _ending.Token);
                break;
            default:
                bool wasBusy = Interlocked.Exchange(ref _isBusy, true);
                Wire.Require(!wasBusy, "it came before the last one was answered");
                _cancel = _cancel.IsCancellationRequested ? new() : _cancel;
                await _inbox.Writer.WriteAsync((request, _cancel.Token), _ending.Token);
                break;
        }
    }

    private ValueTask AnswerAsync(Rpc.Response response)
    {
        response.Number = _toAnswer;
        Volatile.Write(ref _isBusy, false);
        return SendAsync(response);
    }

    private async ValueTask SendAsync(Rpc.Response response)
    {
        await _writing.WaitAsync();
        try
        {
            if (_responses.SendAsync(response) is { IsCompletedSuccessfully: false } written)
            {
                await written.WaitAsync(_ending.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                await written.WaitAsync(CloseTimeout);
            }
        }
        catch (Exception exception) when (exception is TimeoutException or InvalidOperationException)
        {
            throw new IOException("The client takes no more answers.", exception);
        }
        finally
        {
            _writing.Release();
        }
    }

    private ValueTask CloseAsync(string token, bool isLost)
    {
        if (_isClientDone)
        {
            _handler?.NoteAnswerReceived();
        }
        else if (isLost && _handler is not null)
        {
            logger.SessionLost(token, Database!.Name);
        }

        return _handler?.DisposeAsync() ?? default;
    }
}
