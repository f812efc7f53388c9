namespace Glo.Common;

internal sealed class CursorListNode<T>(T item)
{
    public T Item { get; set; } = item;

    public CursorListNode<T>? Previous { get; set; }

    public CursorListNode<T>? Next { get; set; }

    /// <summary>Shared by all iterators that stand here.</summary>
    public CursorListAnchor<T>? Anchor { get; set; }

    /// <summary>Right only while this is the node that the chain last looked up by index.</summary>
    public int IndexHint { get; set; }

    public bool IsRemoved { get; private set; }

    /// <summary>The node so many places further on, or back if negative. Null beyond either end.</summary>
    public CursorListNode<T>? Step(int offset)
    {
        var node = this;
        for (; offset > 0 && node is not null; offset--)
        {
            node = node.Next;
        }

        for (; offset < 0 && node is not null; offset++)
        {
            node = node.Previous;
        }

        return node;
    }

    /// <summary>Moves the iterators on, and clears all references, because a saved position may keep this node alive.</summary>
    public void Retire(CursorListNode<T>? successor)
    {
        Anchor?.MoveTo(successor);
        (Item, Previous, Next, Anchor, IsRemoved) = (default!, null, null, null, true);
    }
}
