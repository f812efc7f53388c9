using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;

namespace Glo.Api;

/// <summary>A watch that has started, and collects changes until a callback or a loop takes them.</summary>
internal sealed class SessionWatch<T>(
    ChangeQueue<T> queue, AsyncCleanup end, Func<AutoRefresher?> currentRefresher, ILogger logger)
{
    public GloWatch Calling(Action<T> callback)
    {
        if (callback is null)
        {
            end.Dispose();
            throw new ArgumentNullException(nameof(callback));
        }

        _ = Task.Run(() => DeliverAsync(callback));
        return new GloWatch(end);
    }

    /// <summary>The token ends the watch even if nobody ever enumerates it.</summary>
    public IAsyncEnumerable<T> AsStream(CancellationToken token) => ReadAsync(token.Register(end.Dispose), token);

    private async IAsyncEnumerable<T> ReadAsync(
        CancellationTokenRegistration registration, [EnumeratorCancellation] CancellationToken token)
    {
        using (end)
        await using (registration.ConfigureAwait(false))
        {
            await foreach (var change in queue.ReadAllAsync(token).ConfigureAwait(false))
            {
                yield return change;
            }

            token.ThrowIfCancellationRequested();
        }
    }

    private async Task DeliverAsync(Action<T> callback)
    {
        await foreach (var change in queue.ReadAllAsync().ConfigureAwait(false))
        {
            try
            {
                if (currentRefresher() is { } refresher)
                {
                    await refresher.RunAfterRefreshAsync(change as ObjChange, () => Deliver(change)).ConfigureAwait(false);
                }
                else
                {
                    Deliver(change);
                }
            }
            catch (Exception exception)
            {
                logger.WatcherFailed(exception);
            }
        }

        void Deliver(T change)
        {
            if (!queue.HasEnded)
            {
                callback(change);
            }
        }
    }
}
