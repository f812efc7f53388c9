namespace Glo;

/// <summary>
/// A stack that grows by small arrays. Unlike a list, it never copies its items or enters the large object heap.
/// </summary>
internal sealed class ChunkedStack<T>
{
    private const int ChunkSize = 1024;

    private readonly Stack<T[]> _full = [];
    private T[] _top = [];
    private int _inTop;

    public int Count => (_full.Count * ChunkSize) + _inTop;

    public void Push(in T item)
    {
        if (_inTop == ChunkSize)
        {
            _full.Push(_top);
            (_top, _inTop) = (new T[ChunkSize], 0);
        }
        else if (_inTop == _top.Length)
        {
            Array.Resize(ref _top, Math.Max(4, 4 * _inTop));
        }

        _top[_inTop++] = item;
    }

    public T Pop()
    {
        if (_inTop == 0)
        {
            (_top, _inTop) = (_full.Pop(), ChunkSize);
        }

        var item = _top[--_inTop];
        _top[_inTop] = default!;
        return item;
    }

    public void Clear()
    {
        _full.Clear();
        Array.Clear(_top, 0, _inTop);
        _inTop = 0;
    }
}
