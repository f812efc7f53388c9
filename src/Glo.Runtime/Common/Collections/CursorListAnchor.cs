namespace Glo.Common;

/// <summary>
/// Stands between iterators and their node, so that a removal moves them all in one step and the list never refers to an
/// iterator. Anchors that meet on a node merge by rank, as in union-find, so an idle iterator holds only a short path.
/// </summary>
internal sealed class CursorListAnchor<T>
{
    private CursorListAnchor<T>? _mergedInto;
    private CursorListNode<T>? _node;
    private int _rank;

    public CursorListNode<T>? Node => _mergedInto is null ? _node : _mergedInto.Node;

    public static CursorListAnchor<T> At(CursorListNode<T> node) => node.Anchor ??= new CursorListAnchor<T> { _node = node };

    public void MoveTo(CursorListNode<T>? node)
    {
        _node = node;
        if (node is not null)
        {
            node.Anchor = node.Anchor is { } resident ? Merge(resident, this) : this;
        }
    }

    private static CursorListAnchor<T> Merge(CursorListAnchor<T> one, CursorListAnchor<T> other)
    {
        var (root, child) = one._rank >= other._rank ? (one, other) : (other, one);
        root._rank = Math.Max(root._rank, child._rank + 1);
        (child._mergedInto, child._node) = (root, null);
        return root;
    }
}
