using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>A stage of a query plan. Records come in key order, so a key is a position that a cursor can return to.</summary>
internal abstract class RecordStream : IRecordStream
{
    public const int Batch = IRecordStream.Batch;

    /// <summary>Whether the keys fall rather than rise.</summary>
    public abstract bool IsDescending { get; }

    /// <summary>A line for each stage up to this one.</summary>
    public abstract IEnumerable<string> Plan { get; }

    /// <summary>The stage that gave the records their keys.</summary>
    public virtual RecordStream KeySource => this;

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

    public abstract ValueTask<bool> ReadAsync(List<StoredRecord> into, int limit, Call call);

    /// <summary>Replaces the list's contents with the next batch, or returns false at the end.</summary>
    public ValueTask<bool> ReadNextAsync(List<StoredRecord> batch, Call call, long limit = Batch)
    {
        batch.Clear();
        return ReadAsync(batch, (int)Math.Min(limit, Batch), call);
    }

    /// <summary>The same records with the same keys, last first. Nothing may have been read yet.</summary>
    public virtual RecordStream Reverse() => new ReverseStream(this);

    /// <summary>Only the records whose keys lie in a range. Nothing may have been read yet.</summary>
    public virtual RecordStream Within(KeyRange keys) => new KeyRangeStream(this, keys);

    /// <summary>Passes over records, and returns how many there were. Skipping all of them counts them.</summary>
    public virtual async ValueTask<long> SkipAsync(long count, Call call)
    {
        long skipped = 0;
        List<StoredRecord> batch = [];
        while (skipped < count && await ReadNextAsync(batch, call, count - skipped).ConfigureAwait(false))
        {
            skipped += batch.Count;
        }

        return skipped;
    }

    public async ValueTask<List<StoredRecord>> ReadAllAsync(Call call)
    {
        List<StoredRecord> all = [];
        while (await ReadAsync(all, Batch, call).ConfigureAwait(false))
        {
        }

        return all;
    }
}
