using Glo.Model;

namespace Glo.Engine;

/// <summary>Sorts rows within their partitions, stably. They come back with their position in the input as a variable.</summary>
internal sealed class RowSorter(Partitions partitions, int[] scopes, IReadOnlyList<OrderKey> keys, Compiler compiler, long wanted)
{
    /// <summary>No query has a negative variable.</summary>
    public const int PositionScope = -1;

    private readonly ValueNode[] _variables = Array.ConvertAll(scopes, compiler.Variable);
    private readonly SortKeys _keys = new(keys, compiler, wanted);
    private readonly ByteWriter _entry = new();
    private Sorter? _sorter;
    private long _count;

    /// <summary>Whether equal rows come last first.</summary>
    public bool IsReversed { get; init; }

    /// <summary>A limit applies to each partition, so it bounds the sort only if there is one.</summary>
    private bool IsLimited => partitions.Outer.Count == 1;

    public async ValueTask AddAsync(Batch batch, Call call)
    {
        _sorter ??= new Sorter(compiler.Run, IsLimited ? wanted : long.MaxValue);
        batch = await _keys.EvaluateAsync(batch, IsLimited, call).ConfigureAwait(false);
        var columns = await ValueNode.EvaluateAsync(_variables, batch, call).ConfigureAwait(false);
        var owners = partitions.Of(batch).Span;
        for (int position = 0; position < owners.Length; position++)
        {
            Add(owners[position], position, columns);
        }

        _count += batch.Count;
    }

    /// <summary>The next rows in order. Nothing can be added after the first.</summary>
    public Batch Take()
    {
        var positions = new Column<long>(StoredType.Of(TypeKind.Int64));
        Column[] columns = [positions, .. _variables.Select(variable => Column.For(variable.Type))];
        List<int> owners = [];
        while (owners.Count < RowStream.BatchSize && _sorter is not null && _sorter.TryTake(out _, out var value))
        {
            int row = owners.Count;
            Array.ForEach(columns, column => column.Grow(row + 1));
            var reader = value.Reader;
            owners.Add((int)reader.ReadUnsigned());
            positions[row] = (long)reader.ReadUnsigned();
            value = value.From(reader.Position);
            foreach (var column in columns.AsSpan(1))
            {
                value = column.ReadNullable(row, value);
            }
        }

        return owners.Count == 0
            ? default
            : new Batch(partitions.NewFrame([PositionScope, .. scopes], columns, [.. owners]), SelectionVector.All(owners.Count));
    }

    public void Clear()
    {
        _sorter?.Abandon();
        (_sorter, _count) = (null, 0);
        _keys.Restart();
    }

    private void Add(int partition, int position, Column[] columns)
    {
        _entry.Clear();
        _entry.WriteCounterKey(partition);
        _keys.Write(position, _entry);
        _entry.WriteIntegerKey(IsReversed ? -(_count + position) : _count + position);
        if (!_sorter!.Wants(_entry.Written))
        {
            return;
        }

        int keyLength = _entry.Length;
        _entry.WriteUnsigned((ulong)partition);
        _entry.WriteUnsigned((ulong)(_count + position));
        foreach (var column in columns)
        {
            column.WriteNullable(position, _entry);
        }

        _sorter.Add(_entry, keyLength);
    }
}

internal sealed class RowSort(RowStream input, RowSorter sorter, IReadOnlyList<OrderKey> keys) : RowStream(input)
{
    private bool _isFilled;

    protected override IEnumerable<string> Description => [keys.Count == 0 ? "Reverse" : $"Sort by {string.Join(", ", keys)}"];

    public override async ValueTask<Batch> ReadAsync(int limit, Call call)
    {
        while (!_isFilled && await Input.ReadAsync(BatchSize, call).ConfigureAwait(false) is { IsEnd: false } batch)
        {
            await sorter.AddAsync(batch, call).ConfigureAwait(false);
        }

        _isFilled = true;
        call.Token.ThrowIfCancellationRequested();
        return sorter.Take();
    }

    public override void Restart()
    {
        _isFilled = false;
        sorter.Clear();
        base.Restart();
    }
}
