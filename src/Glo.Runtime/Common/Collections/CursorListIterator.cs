namespace Glo;

/// <summary>
/// An independent position in a <see cref="CursorList{T}"/> that survives changes to the list. When its element is removed,
/// it moves to the next one, or to the previous one at the end. A move that fails leaves it in place. It needs no disposing.
/// </summary>
public sealed class CursorListIterator<T>
{
    private readonly CursorListChain<T> _chain;
    private CursorListAnchor<T>? _anchor;

    internal CursorListIterator(CursorListChain<T> chain) => _chain = chain;

    /// <summary>Whether it stands on an element. False when new, after <see cref="Reset"/>, and if the list empties.</summary>
    public bool HasCurrent => Node is not null;

    /// <summary>The element on which it stands.</summary>
    /// <exception cref="InvalidOperationException">It stands on none.</exception>
    public T Current => Node is { } node
        ? node.Item
        : throw new InvalidOperationException("The iterator stands on no element. Move it first, or check HasCurrent.");

    /// <summary>The index of its element, or -1. Takes linear time.</summary>
    public int CurrentIndex => CursorListChain<T>.IndexOf(Node);

    private CursorListNode<T>? Node => _anchor?.Node;

    /// <summary>Moves to the first element. Returns false if the list is empty.</summary>
    public bool MoveFirst() => StandOn(_chain.First);

    /// <summary>Moves to the last element. Returns false if the list is empty.</summary>
    public bool MoveLast() => StandOn(_chain.Last);

    /// <summary>Moves to the next element, or from none to the first. Returns false at the end.</summary>
    public bool MoveNext() => MoveBy(1);

    /// <summary>Moves to the previous element, or from none to the last. Returns false at the start.</summary>
    public bool MovePrevious() => MoveBy(-1);

    /// <summary>Jumps so many elements forwards, or backwards if negative. Returns false if there is no element there.</summary>
    public bool MoveBy(int offset) => StandOn((Node, offset) switch
    {
        ({ } node, _) => node.Step(offset),
        (null, > 0) => _chain.First?.Step(offset - 1),
        (null, < 0) => _chain.Last?.Step(offset + 1),
        _ => null,
    });

    /// <summary>Jumps to an index. Returns false if there is no element there.</summary>
    public bool MoveTo(int index) => index >= 0 && index < _chain.Count && StandOn(_chain.At(index));

    /// <summary>Leaves its element, so that it stands on none.</summary>
    public void Reset() => _anchor = null;

    private bool StandOn(CursorListNode<T>? node)
    {
        if (node is null)
        {
            return false;
        }

        _anchor = CursorListAnchor<T>.At(node);
        return true;
    }
}
