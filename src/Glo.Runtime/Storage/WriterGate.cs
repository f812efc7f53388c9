using Glo.Common;
using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>Lets in any number of commits, or one change of schema.</summary>
internal sealed class WriterGate(StoreOptions options)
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
            _ = --_running == 0 && _drained?.TrySetResult() == true;
        }
    }

    public async ValueTask<IDisposable> ExcludeAsync(Call call)
    {
        TaskCompletionSource mine = new(TaskCreationOptions.RunContinuationsAsynchronously);
        for (Task next; !TryExclude(mine, out next) || !next.IsCompleted;)
        {
            // Commits that are running end by themselves, and giving up now would leave the gate shut.
            await (_exclusion == mine ? call.Uncancellable : call).Wait(next).ConfigureAwait(false);
        }

        return new Cleanup(() =>
        {
            lock (_gate)
            {
                (_exclusion, _drained) = (null, null);
            }

            mine.SetResult();
        });
    }

    private Task? TryEnter()
    {
        lock (_gate)
        {
            _running += _exclusion is null ? 1 : 0;
            return _exclusion?.Task;
        }
    }

    private bool TryExclude(TaskCompletionSource mine, out Task next)
    {
        lock (_gate)
        {
            _exclusion ??= mine;
            next = _exclusion != mine ? _exclusion.Task
                : _running == 0 ? Task.CompletedTask
                : (_drained ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
            return _exclusion == mine;
        }
    }
}
