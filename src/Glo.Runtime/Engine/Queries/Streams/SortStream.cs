using Glo.Model;

namespace Glo.Engine;

/// <summary>A stage that puts copies of all its input into a sorter before it delivers anything.</summary>
internal abstract class SortingStream(RecordStream input, QueryRun run, long wanted) : RecordStream
{
    private bool _isFilled;

    public sealed override QueryRun Run => run;

    protected RecordStream Input => input;

    protected Sorter Sorter { get; } = new(run, wanted);

    /// <summary>Where a subclass writes a key before it adds the record.</summary>
    protected ByteWriter Entry { get; } = new();

    public sealed override async ValueTask<bool> ReadAsync(List<StoredRecord> into, int limit, Call call)
    {
        while (!_isFilled && await input.ReadBatchAsync(BatchSize, call).ConfigureAwait(false) is { IsEnd: false } batch)
        {
            await AddAsync(batch, call).ConfigureAwait(false);
        }

        _isFilled = true;
        int count = 0;
        for (; count < limit && Sorter.TryTake(out var key, out var value); count++)
        {
            into.Add(Read(key, value));
        }

        return count > 0;
    }

    protected abstract ValueTask AddAsync(Batch batch, Call call);

    /// <summary>The record comes back with this order key, or if that is empty, with the one that it was sorted by.</summary>
    protected void Add(in StoredRecord record, ReadOnlySpan<byte> orderKey)
    {
        int keyLength = Entry.Length;
        Entry.WriteFixed64(record.Id.Bits);
        Entry.WriteUnsigned((ulong)record.Revision.Version);
        Entry.WriteFixed64((ulong)record.Revision.ChangedTicks);
        Entry.WriteFixed64((ulong)record.CreatedTicks);
        Entry.WriteSized(orderKey);
        Entry.WriteRaw(record.Members.Span);
        Sorter.Add(Entry, keyLength);
    }

    private static StoredRecord Read(Encoded key, Encoded value)
    {
        var reader = value.Reader;
        var id = new ObjId(reader.ReadFixed64());
        var revision = new Revision((long)reader.ReadUnsigned(), (long)reader.ReadFixed64());
        long created = (long)reader.ReadFixed64();
        int keyLength = reader.ReadSized().Length;
        var rest = value.Array.AsMemory(value.Start, value.Length);
        return new StoredRecord(id, revision, created, rest[reader.Position..])
        {
            OrderKey = keyLength == 0
                ? key.Array.AsMemory(key.Start, key.Length)
                : rest.Slice(reader.Position - keyLength, keyLength),
        };
    }
}

/// <summary>Each record's earlier key ends its new one, so the sort is stable.</summary>
internal sealed class SortStream(RecordStream input, ClassSchema type, IReadOnlyList<OrderKey> keys, long wanted)
    : SortingStream(input, input.Run, wanted)
{
    private readonly long _wanted = wanted;
    private SortKeys? _keys;

    public override bool IsDescending => false;

    public override IEnumerable<string> Plan => Input.Plan.Append($"Sort by {string.Join(", ", keys)}");

    protected override async ValueTask AddAsync(Batch batch, Call call)
    {
        _keys ??= new SortKeys(keys, new Compiler(Run, type), _wanted);
        var (frame, rows) = await _keys.EvaluateAsync(batch, isLimited: true, call).ConfigureAwait(false);
        for (int position = 0; position < rows.Length; position++)
        {
            var record = ((RecordFrame)frame).RecordAt(rows.Span[position]);
            Entry.Clear();
            _keys.Write(position, Entry);
            int start = Entry.Length;
            WriteKey(record, Entry);
            if (Input.IsDescending)
            {
                NumberKeys.Invert(Entry.Written[start..]);
            }

            if (Sorter.Wants(Entry.Written))
            {
                Add(record, orderKey: default);
            }
        }
    }
}

internal sealed class ReverseStream(RecordStream input) : SortingStream(input, input.Run, long.MaxValue)
{
    private long _count;

    public override bool IsDescending => !Input.IsDescending;

    public override IEnumerable<string> Plan => Input.Plan.Append("Reverse");

    public override RecordStream Reverse() => Input;

    protected override ValueTask AddAsync(Batch batch, Call call)
    {
        foreach (int row in batch.Rows.Span)
        {
            var record = ((RecordFrame)batch.Frame).RecordAt(row);
            Entry.Clear();
            Entry.WriteIntegerKey(--_count);
            Add(record, KeyOf(record).Span);
        }

        return default;
    }
}
