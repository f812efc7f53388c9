using Glo.Model;

namespace Glo.Engine;

/// <summary>Finds the record that a <see cref="CursorMove"/> leads to.</summary>
internal static class CursorMover
{
    /// <summary>The record with its key, or the default value.</summary>
    public static async ValueTask<StoredRecord> MoveAsync(RecordTables records, Query query, CursorMove move, Call call)
    {
        var stream = await Planner.PlanAsync(records, query, Purpose.Cursor, call).ConfigureAwait(false);
        var finding = move switch
        {
            StepMove step => FirstAsync(After(step.Backwards ? stream.Reverse() : stream, step.From), call),
            PositionMove to => FirstAsync(new WindowStream(stream, to.Position, 1), call),
            NearestMove to => FirstAsync(From(stream, IndexKeys.KeyOf(query.Index!, to.Values).Key), call),
            _ => FindAsync(stream, records, query, ((ObjectMove)move).Id, call),
        };
        var record = await finding.ConfigureAwait(false);
        return record.Exists ? record with { OrderKey = RecordStream.KeyOf(record).ToArray() } : default;
    }

    private static RecordStream After(RecordStream stream, ReadOnlyMemory<byte> key) =>
        key.IsEmpty ? stream : stream.Within(KeyRange.All.After(key.Span, stream.IsDescending));

    private static RecordStream From(RecordStream stream, byte[] key)
    {
        var same = KeyRange.StartingWith(key);
        return stream.Within(stream.IsDescending ? same with { From = default } : same with { To = default });
    }

    private static async ValueTask<StoredRecord> FirstAsync(RecordStream stream, Call call)
    {
        List<StoredRecord> first = new(1);
        return await stream.ReadAsync(first, 1, call).ConfigureAwait(false) ? first[0] : default;
    }

    private static async ValueTask<StoredRecord> FindAsync(
        RecordStream stream, RecordTables records, Query query, ObjId id, Call call)
    {
        var record = await records.LoadAsync(id, call).ConfigureAwait(false);
        if (!record.Exists || !records.Schema.ClassOf(id).IsA(query.Class))
        {
            return default;
        }

        stream = KeyIn(stream, record) is { } key ? stream.Within(KeyRange.StartingWith(key)) : stream;
        List<StoredRecord> batch = [];
        while (await stream.ReadNextAsync(batch, call).ConfigureAwait(false))
        {
            if (batch.Find(each => each.Id == id) is { Exists: true } found)
            {
                return found;
            }
        }

        return default;
    }

    /// <summary>The record's key, if it follows from the record alone. Otherwise the stream has to be searched.</summary>
    private static byte[]? KeyIn(RecordStream stream, StoredRecord record) => stream.KeySource switch
    {
        TableScan => RecordStream.KeyOf(record).ToArray(),
        IndexScan { Ranges: { FlipsTies: false, Index: { IsMultiValued: false } index } } =>
            new ByteWriter().MakeEntry(new IndexKeys().Derive(index, record.Members.Span)[0].Bytes.Span, record.Id).ToArray(),
        _ => null,
    };
}
