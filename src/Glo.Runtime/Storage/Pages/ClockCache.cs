using System.Numerics;

namespace Glo.Storage;

/// <summary>
/// Keeps stored nodes up to a size, and evicts those that were not read since the last sweep. Reading takes no lock: a
/// reader that races with an eviction at worst misses, and a node that it holds stays valid.
/// </summary>
internal sealed class ClockCache(long capacity)
{
    private const int MaxBuckets = 1 << 24;

    private readonly Lock _gate = new();
    private readonly Node?[] _buckets =
        new Node?[BitOperations.RoundUpToPowerOf2((uint)Math.Min((capacity / Extent.PageSize) + 1, MaxBuckets))];
    private int _hand;

    public long Bytes { get; private set; }

    public Node? Find(PageRef location)
    {
        var node = Volatile.Read(ref BucketOf(location));
        while (node is not null && node.Location != location)
        {
            node = node.NextCached;
        }

        // Writing only when it changes keeps readers on other cores from invalidating each other's copy.
        if (node is { WasUsed: false })
        {
            node.WasUsed = true;
        }

        return node;
    }

    /// <summary>Adds a node, and drops any that was stored at the same page before.</summary>
    public void Add(Node node)
    {
        lock (_gate)
        {
            ref var bucket = ref BucketOf(node.Location);
            Evict(ref bucket, node.Location.Extent.First);
            if (node.Cells.BlockSize > capacity / 4)
            {
                return;
            }

            while (Bytes + node.Cells.BlockSize > capacity)
            {
                _hand = (_hand + 1) & (_buckets.Length - 1);
                Evict(ref _buckets[_hand], page: null);
            }

            node.NextCached = bucket;
            Volatile.Write(ref bucket, node);
            Bytes += node.Cells.BlockSize;
        }
    }

    public void Remove(PageRef location)
    {
        lock (_gate)
        {
            Evict(ref BucketOf(location), location.Extent.First);
        }
    }

    private ref Node? BucketOf(PageRef location) => ref _buckets[location.Extent.First & (_buckets.Length - 1)];

    /// <summary>Drops the node of one page from a bucket. Without a page, drops those not read since the last sweep.</summary>
    private void Evict(ref Node? bucket, long? page)
    {
        ref var link = ref bucket;
        while (link is { } node)
        {
            bool stays = page is null ? node.WasUsed : node.Location.Extent.First != page;
            if (stays)
            {
                node.WasUsed &= page is not null; // Only the sweep clears the mark.
                link = ref node.NextCached;
            }
            else
            {
                link = node.NextCached;
                node.NextCached = null;
                Bytes -= node.Cells.BlockSize;
            }
        }
    }
}
