using Glo.Model;

namespace Glo.Engine;

/// <summary>The parts of an index to read, in ascending order.</summary>
internal sealed record IndexRanges(IndexSchema Index, KeyRange[] Ranges)
{
    /// <summary>What the text of a key must also match.</summary>
    public TextPattern? Pattern { get; init; }

    /// <summary>Whether all entries have the same key, so that each object comes once and in the order of the ids.</summary>
    public bool IsOneKey { get; init; }

    /// <summary>Whether the entries of one key are read in the other direction than the keys.</summary>
    public bool FlipsTies { get; init; }

    /// <summary>Whether an object with several keys in the ranges comes once for each.</summary>
    public bool KeepsRepeats { get; init; }

    /// <summary>The conditions that the ranges settle, for the plan.</summary>
    public IReadOnlyList<Condition> Reason { get; init; } = [];

    /// <summary>Whether each range is the keys that start with its lower bound.</summary>
    public bool AreKeys { get; init; }

    /// <summary>Whether it is one key of a unique index, and that has no null.</summary>
    public bool HasAtMostOne { get; init; }

    public static IndexRanges Of(IndexSchema index, KeyFilter? filter)
    {
        if (filter is null)
        {
            return new IndexRanges(index, [KeyRange.All]);
        }

        if (filter.Operator == KeyOperator.Matching)
        {
            var reader = new ByteReader(filter.First);
            var pattern = new TextPattern(reader.ReadText()!, index.IgnoresCase);
            return new IndexRanges(index, [StartingWith(pattern.Prefix, index.IgnoresCase, out bool isExact)])
            {
                Pattern = isExact && pattern.IsPrefixOnly ? null : pattern,
            };
        }

        var (first, isWhole) = IndexKeys.KeyOf(index, filter.First);
        byte[] next = KeyRange.AfterPrefix(first);
        return new IndexRanges(index, filter.Operator switch
        {
            KeyOperator.EqualTo => [new(first, next)],
            KeyOperator.NotEqualTo => [new(default, first), new(next, default)],
            KeyOperator.LessThan => [new(default, first)],
            KeyOperator.AtMost => [new(default, next)],
            KeyOperator.GreaterThan => [new(next, default)],
            KeyOperator.AtLeast => [new(first, default)],
            _ => [new(first, KeyRange.AfterPrefix(IndexKeys.KeyOf(index, filter.Second).Key))],
        })
        {
            IsOneKey = isWhole && filter.Operator == KeyOperator.EqualTo,
        };
    }

    /// <summary>The keys whose text starts with a prefix. The range may hold a few more.</summary>
    public static KeyRange StartingWith(string prefix, bool ignoreCase, out bool isExact)
    {
        // Folded keys go by code points, of which half a surrogate pair says nothing.
        isExact = !ignoreCase || prefix is not [.., >= '\uD800' and <= '\uDBFF'];
        var key = new ByteWriter();
        key.WriteTextPrefixKey(prefix.AsSpan(0, prefix.Length - (isExact ? 0 : 1)), ignoreCase);
        return KeyRange.StartingWith(key.Written);
    }

    /// <summary>Whether a scan would deliver a record.</summary>
    public bool Admits(in StoredRecord record) => new IndexKeys().Derive(Index, record.Members.Span).Exists(key =>
        Array.Exists(Ranges, range => range.Contains(key.Bytes.Span))
            && Pattern?.IsMatch(TextKeys.ReadTextKey(key.Bytes.Span)) != false);

    public Segment[] ToSegments()
    {
        var segments = new Segment[Ranges.Length];
        for (int i = 0; i < segments.Length; i++)
        {
            segments[i] = new Segment(Index.Usable.Table, Ranges[i]);
        }

        return segments;
    }

    /// <summary>If reads are round trips, fetches the entries of many keys in one.</summary>
    public ValueTask ReadAheadAsync(RecordTables records, Call call) => !AreKeys || Ranges.Length < 2
        ? default
        : records.ReadAheadAsync(ToSegments(), static (_, segment, probes) =>
        {
            probes.Key.WriteRaw(segment.Range.From.Span);
            probes.Add(segment.Table);
        }, call);

    public override string ToString() => Reason.Count > 0 ? $"{Index} for {Condition.Join(isAnd: true, Reason)}"
        : Ranges is [{ From.IsEmpty: true, To.IsEmpty: true }] ? $"{Index}, all keys"
        : $"{Index}, {Ranges.Length} {(Ranges.Length == 1 ? "range" : "ranges")} of keys";
}
