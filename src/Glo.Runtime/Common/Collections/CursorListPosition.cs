namespace Glo;

/// <summary>A saved position in a <see cref="CursorList{T}"/>. It follows its element through insertions and sorting.</summary>
public sealed class CursorListPosition<T>
{
    private readonly CursorListChain<T> _chain;
    private readonly CursorListNode<T>? _node;

    internal CursorListPosition(CursorListChain<T> chain, CursorListNode<T>? node) => (_chain, _node) = (chain, node);

    internal CursorListNode<T>? NodeIn(CursorListChain<T> chain, string parameter)
    {
        if (chain != _chain)
        {
            throw new ArgumentException("The position belongs to another list. Restore it on the list that saved it.", parameter);
        }

        return _node is { IsRemoved: true }
            ? throw new InvalidOperationException("The saved element has been removed. Choose another with Get or Find.")
            : _node;
    }
}
