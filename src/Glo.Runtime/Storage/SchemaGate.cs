using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>A reader-writer lock that admits any number of commits, or one schema change.</summary>
internal sealed class SchemaGate(StoreOptions options)
{
    private readonly Lock _gate = new();
    private TaskCompletionSource? _exclusion;
    private TaskCompletionSource? _drained;
    private int _running;

    /// <exception cref="GloException">A change of schema takes longer than the lock timeout.</exception>
    public async ValueTask EnterAsync(Call call)
    {
        while (TryEnter() is { } exclusion)
        {
            try
            {
                await call.Wait(exclusion.WaitAsync(options.LockTimeout, options.Time)).ConfigureAwait(false);
            }
            catch (TimeoutException)
            {
                throw TableStores.SchemaIsChanging();
            }
        }
    }

    public void Exit()
    {
        lock (_gate)
        {
            _running--;
            if (_running == 0)
            {
                _drained?.TrySetResult();
            }
        }
    }

    public async ValueTask<IDisposable> ExcludeAsync(Call call)
    {
        TaskCompletionSource mine = new(TaskCreationOptions.RunContinuationsAsynchronously);
        while (TryExclude(mine) is { } other)
        {
            await call.Wait(other).ConfigureAwait(false);
        }

        // Running commits end by themselves, and cancelling now would leave the gate shut.
        await call.Uncancellable.Wait(_drained?.Task ?? Task.CompletedTask).ConfigureAwait(false);
        return new Cleanup(() =>
        {
            lock (_gate)
            {
                (_exclusion, _drained) = (null, null);
            }

            mine.SetResult();
        });
    }

    /// <summary>Returns null on success, else the schema change to wait for.</summary>
    private Task? TryEnter()
    {
        lock (_gate)
        {
            if (_exclusion is null)
            {
                _running++;
            }

            return _exclusion?.Task;
        }
    }

    /// <inheritdoc cref="TryEnter"/>
    private Task? TryExclude(TaskCompletionSource mine)
    {
        lock (_gate)
        {
            if (_exclusion is not null)
            {
                return _exclusion.Task;
            }

            _exclusion = mine;
            _drained = _running == 0 ? null : new(TaskCreationOptions.RunContinuationsAsynchronously);
            return null;
        }
    }
}
