namespace Glo.Common;

/// <summary>Runs an action once, when it is first disposed.</summary>
internal sealed class Cleanup(Action action) : IDisposable
{
    private Action? _action = action;

    public void Dispose() => Interlocked.Exchange(ref _action, null)?.Invoke();
}

/// <summary>Runs work once: blocking if Dispose comes first, and asynchronously if DisposeAsync does.</summary>
internal sealed class AsyncCleanup(Func<Call, ValueTask> work) : IDisposable, IAsyncDisposable
{
    private Func<Call, ValueTask>? _work = work;

    public void Dispose() => Call.Finish(RunAsync(Call.Blocking));

    public ValueTask DisposeAsync() => RunAsync(Call.Async(CancellationToken.None));

    private ValueTask RunAsync(Call call) => Interlocked.Exchange(ref _work, null) is { } due ? due(call) : default;
}
