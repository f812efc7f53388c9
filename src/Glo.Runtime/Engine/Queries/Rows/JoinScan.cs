using Glo.Model;

namespace Glo.Engine;

/// <summary>
/// For each outer row, the inner rows with its key. While there have been few outer rows it looks their keys up in an index. Then
/// it reads all inner rows into a hash table, which holds their variables: for an object, only its id.
/// </summary>
internal sealed class JoinScan : RowStream
{
    /// <summary>About how many rows a scan reads in the time of one lookup.</summary>
    private const int LookupCost = 16;

    private readonly JoinPlan _plan;
    private readonly Partitions _partitions;
    private readonly Compiler _compiler;
    private readonly Pipeline _whole;
    private readonly ValueNode[] _innerKeys, _outerKeys, _variables;
    private readonly MemberPath? _indexedKey;
    private readonly SelectionVector _matches = new();
    private long? _lookupsLeft;
    private Table? _all, _current;
    private ReadOnlyMemory<int> _numbers;
    private int _outer, _inner;

    public JoinScan(JoinPlan plan, Partitions partitions, Compiler compiler)
        : base(null)
    {
        (_plan, _partitions, _compiler, _indexedKey) = (plan, partitions, compiler, plan.IndexedKey);
        _whole = Pipeline.Of(plan.Source.Query, plan.Source.Scope, plan.Shared.AsSpan(), compiler);
        _variables = Array.ConvertAll(Scopes, compiler.Variable);
        var keys = plan.Keys.ConvertAll(key => compiler.Compile(key.Left, key.Right));
        (_innerKeys, _outerKeys) = ([.. keys.Select(key => key.Left)], [.. keys.Select(key => key.Right)]);
    }

    public int[] Scopes => _whole.Scopes;

    protected override IEnumerable<string> Description =>
        _whole.Last.Plan.Append(_plan.Keys.Count == 0 ? "Join all" : $"Join on {string.Join(" and ", _plan.Keys)}");

    public override async ValueTask<Batch> ReadAsync(int limit, Call call)
    {
        call.Token.ThrowIfCancellationRequested();
        if (_current is null)
        {
            var keys = await ValueNode.EvaluateAsync(_outerKeys, _partitions.Outer, call).ConfigureAwait(false);
            _current = _all ?? await ReadTableAsync(keys, call).ConfigureAwait(false);
            _numbers = _current.Numbers.Find(keys, _partitions.Outer.Count, addsNew: false);
            (_outer, _inner) = (-1, -1);
        }

        return NextPairs(_current);
    }

    public override void Restart() => _current = null;

    public override void Abandon(int partition)
    {
        if (_current is not null && _inner >= 0 && _partitions.Outer.Rows.Span[_outer] == partition)
        {
            _inner = -1;
        }
    }

    private Batch NextPairs(Table table)
    {
        var matches = _matches.Room(BatchSize);
        int[] owners = new int[BatchSize];
        int count = 0;
        while (count < BatchSize && (_inner >= 0 || _outer + 1 < _numbers.Length))
        {
            if (_inner < 0)
            {
                _outer++;
                _inner = table.FirstWith(_numbers.Span[_outer]);
                continue;
            }

            (matches[count], owners[count]) = (_inner, _partitions.Outer.Rows.Span[_outer]);
            count++;
            _inner = table.Next[_inner];
        }

        var columns = Array.ConvertAll(table.Columns, column => Column.For(column.Type));
        for (int i = 0; i < columns.Length; i++)
        {
            columns[i].Gather(table.Columns[i], matches[..count]);
        }

        return count == 0 ? default : new Batch(_partitions.NewFrame(Scopes, columns, owners), SelectionVector.All(count));
    }

    private async ValueTask<Table> ReadTableAsync(Column[] outerKeys, Call call)
    {
        if (_indexedKey is not null)
        {
            _lookupsLeft ??= await Planner.EstimateSizeAsync(_compiler.Run, _plan.Source.Query.Class, call)
                .ConfigureAwait(false) / LookupCost;
            _lookupsLeft -= outerKeys[0].Count;
        }

        if (_lookupsLeft is not >= 0)
        {
            _all = await ReadTableAsync(_whole, call).ConfigureAwait(false);
            return _all;
        }

        List<Literal> sought = [.. Enumerable.Range(0, outerKeys[0].Count).Select(row => Literal.From(outerKeys[0], row))];
        var query = _plan.Source.Query.Then(new WhereStep(new Membership(_indexedKey!, sought, _plan.Keys[0].IgnoresCase)));
        return await ReadTableAsync(Pipeline.Of(query, _plan.Source.Scope, _plan.Shared.AsSpan(), _compiler.Copy()), call)
            .ConfigureAwait(false);
    }

    private async ValueTask<Table> ReadTableAsync(Pipeline rows, Call call)
    {
        var numbers = new KeyNumbers(_innerKeys.Select((key, i) => (key.Result, _plan.Keys[i].IgnoresCase)));
        var table = new Table(numbers, Array.ConvertAll(_variables, variable => Column.For(variable.Type)));
        rows.Start(Frame.Unit);
        while (await rows.Last.ReadAsync(BatchSize, call).ConfigureAwait(false) is { IsEnd: false } batch)
        {
            var keys = await ValueNode.EvaluateAsync(_innerKeys, batch, call).ConfigureAwait(false);
            var values = await ValueNode.EvaluateAsync(_variables, batch, call).ConfigureAwait(false);
            table.Add(values, numbers.Find(keys, batch.Count, addsNew: true).Span);
        }

        return table;
    }

    /// <summary>The rows of each key form a chain, in their order.</summary>
    private sealed record Table(KeyNumbers Numbers, Column[] Columns)
    {
        private readonly List<(int First, int Last)> _chains = [];

        public List<int> Next { get; } = [];

        public int FirstWith(int number) => (uint)number < (uint)_chains.Count ? _chains[number].First : -1;

        public void Add(Column[] values, ReadOnlySpan<int> numbers)
        {
            for (int i = 0; i < numbers.Length; i++)
            {
                int row = Next.Count;
                Next.Add(-1);
                for (int column = 0; column < values.Length; column++)
                {
                    Columns[column].Keep(values[column], i);
                }

                if (numbers[i] == _chains.Count)
                {
                    _chains.Add((row, row));
                }
                else
                {
                    Next[_chains[numbers[i]].Last] = row;
                    _chains[numbers[i]] = (_chains[numbers[i]].First, row);
                }
            }
        }
    }
}
