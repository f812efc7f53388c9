using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>A stage of a query plan. Records come in key order, so a key is a position that a cursor can return to.</summary>
internal abstract class RecordStream : IRecordStream
{
    public const int BatchSize = IRecordStream.Batch;

    private List<StoredRecord>? _batch;

    public abstract QueryRun Run { get; }

    /// <summary>Whether the keys fall rather than rise.</summary>
    public abstract bool IsDescending { get; }

    /// <summary>A line for each stage up to this one.</summary>
    public abstract IEnumerable<string> Plan { get; }

    /// <summary>The stage that gave the records their keys.</summary>
    public virtual RecordStream KeySource => this;

    protected RecordFrame Frame => field ??= new RecordFrame();

    public static ReadOnlyMemory<byte> KeyOf(in StoredRecord record)
    {
        if (!record.OrderKey.IsEmpty)
        {
            return record.OrderKey;
        }

        var key = new ByteWriter(16);
        key.WriteIdKey(record.Id);
        return key.From(0);
    }

    public static void WriteKey(in StoredRecord record, ByteWriter key)
    {
        if (record.OrderKey.IsEmpty)
        {
            key.WriteIdKey(record.Id);
        }

        key.WriteRaw(record.OrderKey.Span);
    }

    public abstract ValueTask<bool> ReadAsync(List<StoredRecord> into, int limit, Call call);

    /// <summary>The next records, for the evaluator: at least one and at most a limit, in a <see cref="RecordFrame"/>.</summary>
    public virtual async ValueTask<Batch> ReadBatchAsync(int limit, Call call) =>
        await ReadNextAsync(_batch ??= [], call, limit).ConfigureAwait(false) ? Frame.Take(_batch) : default;

    /// <summary>Replaces the list's contents with the next batch, or returns false at the end.</summary>
    public ValueTask<bool> ReadNextAsync(List<StoredRecord> batch, Call call, long limit = BatchSize)
    {
        batch.Clear();
        return ReadAsync(batch, (int)Math.Min(limit, BatchSize), call);
    }

    /// <summary>The same records with the same keys, last first. Nothing may have been read yet.</summary>
    public virtual RecordStream Reverse() => new ReverseStream(this);

    /// <summary>Only the records whose keys lie in a range. Nothing may have been read yet.</summary>
    public virtual RecordStream Within(KeyRange keys) => new KeyRangeStream(this, keys);

    /// <summary>Passes over records, and returns how many there were. Skipping all of them counts them.</summary>
    public virtual async ValueTask<long> SkipAsync(long count, Call call)
    {
        long skipped = 0;
        while (skipped < count
            && await ReadBatchAsync((int)Math.Min(count - skipped, BatchSize), call)
                .ConfigureAwait(false) is { IsEnd: false } batch)
        {
            skipped += batch.Count;
        }

        return skipped;
    }

    public async ValueTask<List<StoredRecord>> ReadAllAsync(Call call)
    {
        List<StoredRecord> all = [];
        while (await ReadAsync(all, BatchSize, call).ConfigureAwait(false))
        {
        }

        return all;
    }

    /// <summary>The ids of all records. It may stop once it has more than enough. Nothing may have been read yet.</summary>
    public virtual async ValueTask<List<ObjId>> ReadIdsAsync(int enough, Call call)
    {
        List<ObjId> ids = [];
        while (ids.Count <= enough && await ReadBatchAsync(BatchSize, call).ConfigureAwait(false) is { IsEnd: false } batch)
        {
            foreach (int row in batch.Rows.Span)
            {
                ids.Add(((RecordFrame)batch.Frame).IdAt(row));
            }
        }

        return ids;
    }
}
