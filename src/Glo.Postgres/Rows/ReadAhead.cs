namespace Glo.Postgres;

/// <summary>All rows that start with some prefixes, in one state.</summary>
internal sealed class ReadAhead
{
    /// <summary>A prefix with more rows than this is worth a round trip of its own.</summary>
    public const int MaxRows = 64;

    private readonly Dictionary<TableId, (Dictionary<byte[], List<Row>> ByPrefix, HashSet<int> Lengths)> _tables = [];

    public void Add(TableId table, ReadOnlySpan<byte> prefix, List<Row> rows)
    {
        if (rows.Count <= MaxRows)
        {
            _tables.TryAdd(table, (new(KeyComparer.Instance), []));
            rows.Sort(static (left, right) => left.Key.SequenceCompareTo(right.Key));
            _tables[table].ByPrefix[prefix.ToArray()] = rows;
            _tables[table].Lengths.Add(prefix.Length);
        }
    }

    /// <summary>The rows of a range in their order, or null if they are not all known.</summary>
    public List<Row>? Within(TableId table, KeyRange range)
    {
        if (!_tables.TryGetValue(table, out var known))
        {
            return null;
        }

        foreach (int length in known.Lengths.Where(length => length <= range.From.Length))
        {
            var prefix = range.From.Span[..length];
            if (known.ByPrefix.GetAlternateLookup<ReadOnlySpan<byte>>().TryGetValue(prefix, out var rows)
                && !range.To.IsEmpty && range.To.Span.SequenceCompareTo(KeyRange.AfterPrefix(prefix)) <= 0)
            {
                return rows.FindAll(row => range.Contains(row.Key));
            }
        }

        return null;
    }
}
