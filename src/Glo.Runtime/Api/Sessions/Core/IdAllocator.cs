using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>
/// Hands out counters to all sessions of a database, in the order in which they ask. Reserving a block costs a commit, so
/// blocks grow with demand.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "The semaphore never makes a wait handle.")]
internal sealed class IdAllocator(IDatabaseHost host)
{
    private const int FirstBlock = 1024;
    private const int MaxBlock = 1024 * 1024;

    private readonly SemaphoreSlim _refill = new(1);
    private long _next;
    private long _end;
    private int _blockSize = FirstBlock;

    public bool TryTake(out long counter)
    {
        do
        {
            // The end is read first, so that a counter is never checked against the end of a later block.
            long end = Volatile.Read(ref _end);
            counter = Volatile.Read(ref _next);
            if (counter >= end)
            {
                return false;
            }
        }
        while (Interlocked.CompareExchange(ref _next, counter + 1, counter) != counter);
        return true;
    }

    public async ValueTask<long> TakeAsync(Call call)
    {
        long counter;
        while (!TryTake(out counter))
        {
            await RefillAsync(1, call).ConfigureAwait(false);
        }

        return counter;
    }

    /// <summary>Reserves another block, unless another session just has.</summary>
    public async ValueTask RefillAsync(int wanted, Call call)
    {
        await call.Enter(_refill).ConfigureAwait(false);
        try
        {
            if (Volatile.Read(ref _next) >= _end)
            {
                var block = await host.ReserveIdsAsync(Math.Max(wanted, _blockSize), call).ConfigureAwait(false);
                _blockSize = Math.Min(_blockSize * 4, MaxBlock);
                Volatile.Write(ref _next, block.First);
                Volatile.Write(ref _end, block.End);
            }
        }
        finally
        {
            _refill.Release();
        }
    }

    public void Close()
    {
        _refill.Wait();
        try
        {
            host.ReturnIds(new IdBlock(Interlocked.Exchange(ref _next, _end), _end));
        }
        finally
        {
            _refill.Release();
        }
    }
}
