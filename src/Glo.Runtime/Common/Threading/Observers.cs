using System.Collections.Immutable;

namespace Glo.Common;

/// <summary>Runs an action once, when it is first disposed.</summary>
internal sealed class Cleanup(Action action) : IDisposable
{
    private Action? _action = action;

    public void Dispose() => Interlocked.Exchange(ref _action, null)?.Invoke();
}

/// <summary>Runs work that may wait, once, in the way in which it is first disposed.</summary>
internal sealed class AsyncCleanup(Func<Call, ValueTask> work) : IDisposable, IAsyncDisposable
{
    private Func<Call, ValueTask>? _work = work;

    public void Dispose() => Call.Finish(RunAsync(Call.Blocking));

    public ValueTask DisposeAsync() => RunAsync(Call.Async(CancellationToken.None));

    private ValueTask RunAsync(Call call) => Interlocked.Exchange(ref _work, null) is { } due ? due(call) : default;
}

/// <summary>A set that is seldom changed and often read, from any thread.</summary>
internal sealed class Observers<T>
{
    private ImmutableArray<T> _all = [];

    public ImmutableArray<T> All => _all;

    /// <summary>Adds one until the result is disposed.</summary>
    public IDisposable Add(T observer)
    {
        ImmutableInterlocked.Update(ref _all, all => all.Add(observer));
        return new Cleanup(() => ImmutableInterlocked.Update(ref _all, all => all.Remove(observer)));
    }
}
