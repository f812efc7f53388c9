using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>What a session does around each of its calls, and at its end.</summary>
internal interface ICallHooks
{
    void AfterEnter();

    void BeforeExit();

    /// <summary>The session is free again, and the program's handlers have yet to run.</summary>
    void AfterExit();

    ValueTask ReleaseAsync(Call call);
}

/// <summary>Admits one call at a time to a session or a snapshot, and closes it once no call is running.</summary>
internal sealed class CallGate(ICallHooks hooks, IReadConnection source, DatabaseAddress address)
{
    private const int Busy = 1;
    private const int Closed = 2;

    private readonly HashSet<IDisposable> _owned = [];
    private List<Action>? _afterCall;
    private int _state;
    private bool _isCallAsync;

    /// <summary>That of the running call, if anyone listens.</summary>
    public Measurement? Measurement { get; private set; }

    public bool IsSnapshot => source is not IConnection;

    public bool IsClosed => (Volatile.Read(ref _state) & Closed) != 0;

    public bool HasAfterCall => _afterCall is not null;

    /// <summary>Starts a call, which ends when the scope is disposed.</summary>
    public Scope Enter(Call call)
    {
        call.Token.ThrowIfCancellationRequested();
        var scope = TryEnter() ?? throw Refusal();
        _isCallAsync = call.IsAsync;
        return scope;
    }

    /// <summary>Starts a call that shows in metrics and traces.</summary>
    public Scope Enter(Call call, string operation)
    {
        var scope = Enter(call);
        Measurement = Telemetry.OfSessions.Start(operation, address);
        return scope;
    }

    public Scope? TryEnter()
    {
        if (Interlocked.CompareExchange(ref _state, Busy, 0) != 0)
        {
            return null;
        }

        hooks.AfterEnter();
        return new Scope(this);
    }

    public void NoteFailure(Exception cause) => Measurement?.Fail(cause);

    /// <summary>Runs the program's code once the call has ended, so that it can use the session.</summary>
    public void AfterCall(Action? action)
    {
        if (action is not null)
        {
            (_afterCall ??= []).Add(action);
        }
    }

    /// <summary>Disposes something when the session closes, or before that when the result is disposed.</summary>
    public AsyncCleanup Own(IDisposable resource)
    {
        lock (_owned)
        {
            _owned.Add(resource);
        }

        return new AsyncCleanup(call =>
        {
            lock (_owned)
            {
                _owned.Remove(resource);
            }

            return call.Close(resource);
        });
    }

    /// <summary>A running call finishes the closing itself, so that a commit keeps its locks until it is done.</summary>
    public ValueTask CloseAsync(Call call)
    {
        int before = Interlocked.Or(ref _state, Closed);
        if (before == Busy)
        {
            source.Interrupt();
        }

        return before == 0 ? ReleaseAsync(call) : default;
    }

    public void Close() => Call.Finish(CloseAsync(Call.Blocking));

    private GloException Refusal() => new(IsClosed
        ? $"The {(IsSnapshot ? "snapshot" : "session")} is closed. "
            + "Keep it open while you use it and its lazy references, or open another."
        : "The session is in the middle of another call. Await each call before the next, or give each thread a session.");

    private async ValueTask ReleaseAsync(Call call)
    {
        IDisposable[] owned;
        lock (_owned)
        {
            owned = [.. _owned];
            _owned.Clear();
        }

        foreach (var resource in owned)
        {
            await call.Close(resource).ConfigureAwait(false);
        }

        await hooks.ReleaseAsync(call).ConfigureAwait(false);
    }

    private void Exit()
    {
        hooks.BeforeExit();
        var actions = _afterCall;
        _afterCall = null;
        Measurement?.End();
        Measurement = null;
        if (Interlocked.And(ref _state, ~Busy) == (Busy | Closed))
        {
            // An asynchronous call cannot wait here, so what needs the network ends after it.
            _ = ReleaseAsync(_isCallAsync ? Call.Async(CancellationToken.None) : Call.Blocking).AsTask();
        }

        hooks.AfterExit();
        actions?.ForEach(action => action());
    }

    internal readonly struct Scope(CallGate gate) : IDisposable
    {
        public void Dispose() => gate.Exit();
    }
}
