using Glo.Model;

namespace Glo.Engine;

/// <summary>
/// Groups in a hash table. Once that has used the query's memory, the rows of further groups are sorted by key, grouped a part at
/// a time, and sorted back into the order of their first appearance.
/// </summary>
internal sealed class Grouping : RowStream
{
    private const int FirstPositionScope = -2;

    private readonly Partitions _partitions;
    private readonly GroupStep _step;
    private readonly int[] _inputScopes;
    private readonly Compiler _compiler;
    private readonly GroupTable _table;
    private Batch _unread;
    private RowSorter? _spilledRows, _spilledGroups;

    public Grouping(RowStream input, Partitions partitions, GroupStep step, int[] inputScopes, Compiler compiler)
        : base(input)
    {
        (_partitions, _step, _inputScopes, _compiler) = (partitions, step, inputScopes, compiler.Copy());
        _table = new GroupTable(partitions, step, compiler);
    }

    public int[] Scopes => _table.Scopes;

    protected override IEnumerable<string> Description =>
    [
        (_step.Keys.Count == 0 ? "Aggregate" : $"Group by {string.Join(", ", _step.Keys.Select(key => key.Value))}")
        + (_step.Values.Count == 0 ? "" : $": {string.Join(", ", _step.Values.Select(value => value.Aggregation))}"),
    ];

    public override async ValueTask<Batch> ReadAsync(int limit, Call call)
    {
        call.Token.ThrowIfCancellationRequested();
        if (_unread.IsEnd)
        {
            _unread = await FillAsync(call).ConfigureAwait(false);
        }

        if (_unread.Count > 0)
        {
            var first = _unread with { Rows = _unread.Rows[..Math.Min(_unread.Count, BatchSize)] };
            _unread = _unread with { Rows = _unread.Rows[first.Count..] };
            return first;
        }

        if (_spilledRows is { } rows)
        {
            (_spilledRows, _unread) = (null, Frame.Unit with { Rows = default });
            _table.Clear();
            _spilledGroups = await GroupSortedAsync(rows, call).ConfigureAwait(false);
        }

        return _spilledGroups?.Take() ?? default;
    }

    public override void Restart()
    {
        _spilledRows?.Clear();
        _spilledGroups?.Clear();
        (_unread, _spilledRows, _spilledGroups) = (default, null, null);
        base.Restart();
    }

    private static MemberPath Position(int scope) => new(StoredType.Of(TypeKind.Int64), scope, []);

    private async ValueTask<Batch> FillAsync(Call call)
    {
        _table.Clear();
        while (await Input.ReadAsync(BatchSize, call).ConfigureAwait(false) is { IsEnd: false } batch)
        {
            if (await _table.AddAsync(batch, _table.Bytes <= _compiler.Run.Memory, call)
                .ConfigureAwait(false) is { Count: > 0 } rest)
            {
                _spilledRows ??= new RowSorter(_partitions, _inputScopes, KeyOrder(), _compiler, long.MaxValue);
                await _spilledRows.AddAsync(rest, call).ConfigureAwait(false);
            }
        }

        return _table.Finish();
    }

    private List<OrderKey> KeyOrder() => [.. _step.Keys.Select(key => new OrderKey(key.Value, false, key.IgnoresCase))];

    private async ValueTask<RowSorter> GroupSortedAsync(RowSorter rows, Call call)
    {
        var compiler = _compiler.Copy();
        compiler.Declare(RowSorter.PositionScope, StoredType.Of(TypeKind.Int64));
        var first = new GroupValue(FirstPositionScope, Aggregation.Of(Aggregate.First, Position(RowSorter.PositionScope))!);
        var table = new GroupTable(_partitions, _step with { Values = [.. _step.Values, first] }, compiler);
        var groups = new RowSorter(_partitions, Scopes, [new(Position(FirstPositionScope), false)], compiler, long.MaxValue);
        table.Clear();
        while (rows.Take() is { IsEnd: false } batch)
        {
            call.Token.ThrowIfCancellationRequested();

            // The rows are sorted by key, so the groups in the table are complete once a row is of another.
            if (await table.AddAsync(batch, table.Bytes <= compiler.Run.Memory, call)
                .ConfigureAwait(false) is { Count: > 0 } rest)
            {
                await groups.AddAsync(table.Finish(), call).ConfigureAwait(false);
                table.Clear();
                await table.AddAsync(rest, addsNew: true, call).ConfigureAwait(false);
            }
        }

        await groups.AddAsync(table.Finish(), call).ConfigureAwait(false);
        return groups;
    }
}
