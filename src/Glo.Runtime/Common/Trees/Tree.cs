namespace Glo.Common;

/// <summary>One version of a counted B+tree: sorted rows that can be found, counted and skipped in O(log n).</summary>
internal sealed class Tree
{
    private readonly PageRef _storedRoot;
    private readonly INodeSource? _source;
    private Node? _root;

    public Tree(Node? root, long count, INodeSource? source) => (_root, Count, _source) = (root, count, source);

    public Tree(PageRef storedRoot, long count, INodeSource source) =>
        (_storedRoot, Count, _source) = (storedRoot, count, source);

    public static Tree Empty { get; } = new(null, 0, null);

    public long Count { get; }

    /// <summary>Null for an empty tree.</summary>
    public Node? Root => _storedRoot.IsStored ? _root ??= _source!.Load(_storedRoot) : _root;

    /// <summary>Where the root is stored, if it is. This loads nothing.</summary>
    public PageRef RootLocation => _root?.Location ?? _storedRoot;

    public TreeReader Reader => new(Root, _source);
}
