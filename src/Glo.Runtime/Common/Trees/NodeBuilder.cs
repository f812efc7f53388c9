using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace Glo.Common;

/// <summary>Collects rows or children in key order, and distributes them over as many new nodes as they need.</summary>
internal sealed class NodeBuilder(NodeLedger ledger)
{
    private readonly List<Entry> _entries = [];
    private long _size;

    public void Add(Row row, Node? child = null)
    {
        var entry = new Entry(row, child, Cells.SizeOf(row));
        _entries.Add(entry);
        _size += entry.Size;
    }

    public void AddRange(Node node, int start, int end)
    {
        for (int i = start; i < end; i++)
        {
            Add(node.Cells[i], node.ChildInMemory(i));
        }
    }

    public void AddChild(ReadOnlySpan<byte> minKey, Node child)
    {
        Span<byte> value = stackalloc byte[Node.ChildSize];
        BinaryPrimitives.WriteInt64LittleEndian(value, child.CountRows());
        Add(Row.Copy(minKey, value), child);
    }

    /// <summary>Builds the nodes and starts afresh.</summary>
    /// <param name="level">The level of the nodes.</param>
    /// <param name="firstCount">How many entries the first node should take if they do not fit one. By default half.</param>
    public List<Node> Build(int level, int? firstCount = null)
    {
        var rest = CollectionsMarshal.AsSpan(_entries);
        var nodes = new List<Node>(2);
        bool splits = _size > Cells.PageCapacity;
        long room = splits && firstCount is null ? Math.Min((_size / 2) + rest[0].Size, Cells.PageCapacity) : Cells.PageCapacity;
        int max = splits ? firstCount ?? int.MaxValue : int.MaxValue;
        while (!rest.IsEmpty)
        {
            int count = CountFitting(rest, room, max, min: level == 0 ? 1 : 2);
            nodes.Add(BuildNode(rest[..count], level));
            rest = rest[count..];
            room = Cells.PageCapacity;
            max = int.MaxValue;
        }

        _entries.Clear();
        _size = 0;
        return nodes;
    }

    /// <summary>A branch needs two children however long their keys are, or the tree could grow without end.</summary>
    private static int CountFitting(ReadOnlySpan<Entry> entries, long room, int max, int min)
    {
        int count = 0;
        while (count < entries.Length && (count < min || (count < max && entries[count].Size <= room)))
        {
            room -= entries[count++].Size;
        }

        // A remainder that is too small for a node gets one entry from this one, or else joins it.
        int left = entries.Length - count;
        return left == 0 || left >= min ? count : count > min ? count - 1 : entries.Length;
    }

    private Node BuildNode(ReadOnlySpan<Entry> entries, int level)
    {
        long size = 0;
        foreach (ref readonly var entry in entries)
        {
            size += entry.Size;
        }

        int prefixLength = entries[0].Row.Key.CommonPrefixLength(entries[^1].Row.Key);
        var node = ledger.Create(Cells.WithRoomFor(size, entries.Length, prefixLength), level);
        foreach (ref readonly var entry in entries)
        {
            node.Cells.Append(entry.Row.Key, entry.Row.Value);
        }

        for (int i = 0; level > 0 && i < entries.Length; i++)
        {
            if (entries[i].Child is { } child)
            {
                node.Attach(i, child);
            }
        }

        return node;
    }

    private readonly record struct Entry(Row Row, Node? Child, int Size);
}
