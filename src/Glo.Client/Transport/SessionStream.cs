using System.Diagnostics;
using Glo.Protocol;

namespace Glo.Client;

/// <summary>One session's requests and their answers. Thread-safe. A lost stream never reconnects.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "The end of the stream disposes.")]
internal sealed class SessionStream
{
    /// <summary>Every server takes this much, so a smaller request need not wait for the limit in the Welcome.</summary>
    public const int MinMessageLimit = 1024 * 1024;

    /// <summary>Room for the fields that are set after a request is measured.</summary>
    private const int EnvelopeBytes = 256;

    private readonly ServerLink _link;
    private readonly Heartbeat _heartbeat;
    private readonly SessionCall _call;
    private readonly Guid _id = Wire.CommitIdOf(Guid.CreateVersion7(), 0);
    private readonly Dictionary<uint, TaskCompletionSource<Rpc.Response?>> _unanswered = [];
    private readonly Task<Rpc.Response?> _welcome;
    private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private uint _lastNumber;
    private bool _isClosing;
    private volatile bool _hasHeartbeat;
    private volatile Exception? _loss;

    /// <summary>Starts the session, and does not wait for the server. A refusal shows at the first call.</summary>
    public SessionStream(ServerLink link, Rpc.Hello hello)
    {
        _link = link;
        hello.SessionId = _id.ToBytes();
        hello.LockTimeoutMs = (long)Math.Ceiling(link.Options.LockTimeout.TotalMilliseconds);
        hello.TransactionLimit = link.Options.TransactionLimit;
        hello.TimeoutMs = link.TimeoutMs;
        _heartbeat = new Heartbeat(Heartbeat.IntervalFor(link.Options.ConnectionTimeout), link.Options.ConnectionTimeout);
        _call = link.StartSession(_heartbeat);
        _welcome = Send(new Rpc.Request { Hello = hello }) ?? Task.FromResult<Rpc.Response?>(null);
        _ = ReceiveAsync();
        _ = BeatAsync(waitsForWelcome: hello.Change is not null || hello.Restore is not null);
    }

    public ServerFeatures Features => _link.Features;

    public bool IsLost => _loss is not null;

    public async ValueTask<Rpc.Welcome> WelcomeAsync(Call call) =>
        (await call.Wait(_welcome).ConfigureAwait(false))?.Welcome ?? throw Lost();

    /// <summary>Sends a request and waits for its answer. Cancelling asks the server to stop, and waits for that.</summary>
    /// <param name="request">The request.</param>
    /// <param name="call">How to wait.</param>
    /// <param name="commits">Whether the server may commit, so that a loss leaves the outcome unknown.</param>
    /// <param name="firstNumber">The request that this one continues, if any.</param>
    public async ValueTask<Rpc.Response> CallAsync(Rpc.Request request, Call call, bool commits = false, uint? firstNumber = null)
    {
        // A commit waits for the Welcome too: the server can only rule out a lost commit if it has seen its session.
        int size = request.CalculateSize();
        if (commits || size > MinMessageLimit - EnvelopeBytes)
        {
            var welcome = await WelcomeAsync(firstNumber is null ? call : call.Uncancellable).ConfigureAwait(false);
            int max = welcome.MaxMessageBytes - EnvelopeBytes;
            if (size > max)
            {
                throw new LimitExceededException(
                    $"One call may send at most {max} bytes to this server, and this one has {size}. Nothing was changed. "
                    + "Store fewer objects at a time, in one transaction, or raise the server's MaxMessageMB.");
            }
        }

        request.TraceParent = Activity.Current?.Id ?? "";
        var answer = Send(request) ?? throw Lost();
        Rpc.Response? response;
        using (call.Token.UnsafeRegister(static stream => ((SessionStream)stream!).Post(new() { Cancel = new() }), this))
        {
            response = await call.Uncancellable.Wait(answer).ConfigureAwait(false);
        }

        return response switch
        {
            null when commits => throw CommitOutcomeUnknownException.Disconnected(
                Wire.CommitIdOf(_id, firstNumber ?? request.Number),
                _loss as BodyLimitException ?? new IOException("The server stopped answering.", _loss)),
            null => throw Lost(),
            { Error: { } error } => throw error.ToException(call.Token),
            _ => response,
        };
    }

    /// <summary>For a request that only frees something, which a lost session has done anyway.</summary>
    public async ValueTask FreeAsync(Rpc.Request request, Call call) =>
        await call.Uncancellable.Wait(Send(request) ?? Task.CompletedTask).ConfigureAwait(false);

    /// <summary>Sends a request that has no answer.</summary>
    public void Post(Rpc.Request request)
    {
        lock (_unanswered)
        {
            if (!_isClosing && !IsLost)
            {
                _call.Send(request);
            }
        }
    }

    /// <summary>Ends the session, and optionally waits until the server has freed all that the session held.</summary>
    public void Close(bool waits) => Call.Finish(CloseAsync(waits, Call.Blocking));

    /// <inheritdoc cref="Close"/>
    public ValueTask CloseAsync(bool waits, Call call)
    {
        lock (_unanswered)
        {
            _call.EndCleanly();
            _isClosing = true;
        }

        if (waits)
        {
            return call.Wait(_ended.Task);
        }

        _link.Linger(_ended.Task);
        return default;
    }

    private Exception Lost() => _loss is null ? StoreErrors.Closed() : _link.Translate(_loss, CancellationToken.None);

    /// <summary>The answer to come, which is null if the stream is lost first. There is none if nothing was sent.</summary>
    private Task<Rpc.Response?>? Send(Rpc.Request request)
    {
        lock (_unanswered)
        {
            if (_isClosing || IsLost)
            {
                return null;
            }

            var answer = new TaskCompletionSource<Rpc.Response?>();
            request.Number = ++_lastNumber;
            _unanswered[request.Number] = answer;
            _call.Send(request);
            return answer.Task;
        }
    }

    /// <summary>Receives one answer. Its caller resumes here and may block, so the next receive starts first.</summary>
    private async Task ReceiveAsync()
    {
        Rpc.Response response;
        try
        {
            response = await _call.ReceiveAsync().ConfigureAwait(ConfigureAwaitOptions.ForceYielding) ?? throw _call.Ending();
        }
        catch (Exception exception)
        {
            End(_call.CauseOf(exception));
            return;
        }

        if (response.Welcome is { HeartbeatMs: > 0 } welcome)
        {
            _hasHeartbeat = true;
            _heartbeat.ChangeInterval(TimeSpan.FromMilliseconds(welcome.HeartbeatMs));
        }
        else if (response.Welcome is not null)
        {
            // A server of the first release sends no heartbeats.
            _heartbeat.Dispose();
        }

        TaskCompletionSource<Rpc.Response?>? answer;
        lock (_unanswered)
        {
            _unanswered.Remove(response.Number, out answer);
        }

        _ = ReceiveAsync();
        answer?.SetResult(response);
    }

    /// <summary>A server without heartbeats is silent while it prepares a change of schema or an import.</summary>
    private Task BeatAsync(bool waitsForWelcome) => waitsForWelcome
        ? _welcome.ContinueWith(_ => BeatAsync(waitsForWelcome: false), TaskScheduler.Default).Unwrap()
        : _heartbeat.RunAsync(Beat, () => _call.Abort(_link.Silence()));

    private void Beat()
    {
        if (_hasHeartbeat)
        {
            Post(new Rpc.Request { Heartbeat = Wire.Nothing });
        }
    }

    private void End(Exception loss)
    {
        lock (_unanswered)
        {
            _loss = loss;
            _unanswered.Values.ToList().ForEach(answer => Task.Run(() => answer.SetResult(null)));
            _unanswered.Clear();
        }

        _heartbeat.Dispose();
        _call.Dispose();
        _ended.SetResult();
    }
}
