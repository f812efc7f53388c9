using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace Glo.Common;

/// <summary>The changes that one watcher has yet to take. If they exceed the backlog, one reload notice replaces them.</summary>
internal sealed class ChangeQueue<T>(T reload, int backlog)
{
    private readonly Channel<T> _changes = Channel.CreateUnbounded<T>();
    private volatile bool _hasEnded;

    public bool HasEnded => _hasEnded;

    public void Add(T change)
    {
        lock (_changes)
        {
            if (_changes.Reader.Count >= backlog)
            {
                while (_changes.Reader.TryRead(out _))
                {
                }

                change = reload;
            }

            _changes.Writer.TryWrite(change);
        }
    }

    public void End()
    {
        _hasEnded = true;
        _changes.Writer.TryComplete();
    }

    public async IAsyncEnumerable<T> ReadAllAsync([EnumeratorCancellation] CancellationToken token = default)
    {
        while (await _changes.Reader.WaitToReadAsync(token).ConfigureAwait(false) && !_hasEnded)
        {
            if (TryTake(out var change))
            {
                yield return change;
            }
        }
    }

    /// <summary>Takes the lock, so that no change from a half-dropped backlog comes before the reload notice.</summary>
    public bool TryTake([System.Diagnostics.CodeAnalysis.MaybeNullWhen(false)] out T change)
    {
        lock (_changes)
        {
            return _changes.Reader.TryRead(out change);
        }
    }
}
