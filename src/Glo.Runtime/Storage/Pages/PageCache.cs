namespace Glo.Storage;

/// <summary>Caches stored nodes. Large ones have a small share of their own, so that a blob evicts nothing else.</summary>
internal sealed class PageCache(long capacity)
{
    private const int LargePages = 16;
    private const long MaxForLarge = 8 * 1024 * 1024;

    private readonly ClockCache _small = new(capacity - Math.Min(capacity / 8, MaxForLarge));
    private readonly ClockCache _large = new(Math.Min(capacity / 8, MaxForLarge));

    public long Capacity { get; } = capacity;

    public long Bytes => _small.Bytes + _large.Bytes;

    public Node? Find(PageRef location) => ShareOf(location).Find(location);

    public void Add(Node node) => ShareOf(node.Location).Add(node);

    /// <summary>Takes a node that was just stored, unless it is large: a blob is seldom read back at once.</summary>
    public void AddWritten(Node node)
    {
        if (node.Location.Extent.Count < LargePages)
        {
            _small.Add(node);
        }
        else
        {
            _large.Remove(node.Location);
        }
    }

    private ClockCache ShareOf(PageRef location) => location.Extent.Count < LargePages ? _small : _large;
}
