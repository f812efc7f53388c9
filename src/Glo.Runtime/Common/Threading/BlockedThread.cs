namespace Glo.Common;

/// <summary>
/// Marks the time in which a blocking call holds a thread of the pool, and raises the pool's minimum by one for that long.
/// What the call waits for often needs a thread too: a socket's event, an HTTP/2 frame, or an asynchronous caller that holds
/// a connection or a lock. Left to itself the pool adds about one a second, and gives each to the next blocking request.
/// </summary>
internal readonly struct BlockedThread : IDisposable
{
    private static readonly Lock Gate = new();
    private static int _count;
    private static int _programMinimum;
    private static int _appliedMinimum = -1;

    private readonly bool _isCounted;

    private BlockedThread(bool isCounted) => _isCounted = isCounted;

    public static BlockedThread Begin()
    {
        if (!Thread.CurrentThread.IsThreadPoolThread)
        {
            return default;
        }

        Adjust(+1);
        return new BlockedThread(isCounted: true);
    }

    public void Dispose()
    {
        if (_isCounted)
        {
            Adjust(-1);
        }
    }

    private static void Adjust(int change)
    {
        lock (Gate)
        {
            ThreadPool.GetMinThreads(out int minimum, out int completionPorts);
            if (minimum != _appliedMinimum)
            {
                _programMinimum = minimum;
            }

            _count += change;

            // The pool refuses this above its maximum, and if its size is fixed by configuration.
            int wanted = _programMinimum + _count;
            _appliedMinimum = ThreadPool.SetMinThreads(wanted, completionPorts) ? wanted : minimum;
        }
    }
}
