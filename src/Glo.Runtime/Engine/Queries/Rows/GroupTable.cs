using Glo.Model;

namespace Glo.Engine;

/// <summary>The groups that are in memory, with their keys and aggregates.</summary>
internal sealed class GroupTable
{
    private readonly Partitions _partitions;
    private readonly GroupStep _step;
    private readonly ValueNode[] _keyNodes;
    private readonly Aggregator[] _aggregators;
    private readonly Column<int> _owners = new(StoredType.Of(TypeKind.Int32));
    private readonly SelectionVector _accepted = new(), _groups = new(), _refused = new();
    private readonly List<int> _groupOwners = [];
    private KeyNumbers _numbers = null!;
    private Column[] _keys = [];
    private Accumulator[] _accumulators = [];

    public GroupTable(Partitions partitions, GroupStep step, Compiler compiler)
    {
        (_partitions, _step) = (partitions, step);
        _keyNodes = [.. step.Keys.Select(key => compiler.Compile(key.Value))];
        _aggregators = [.. step.Values.Select(value => new Aggregator(value.Aggregation, compiler))];
        Scopes = [.. step.Keys.Select(key => key.Scope), .. step.Values.Select(value => value.Scope)];
        StoredType[] types = [.. _keyNodes.Select(node => node.Type), .. step.Values.Select(value => value.Aggregation.Type)];
        for (int i = 0; i < Scopes.Length; i++)
        {
            compiler.Declare(Scopes[i], types[i]);
        }
    }

    public int[] Scopes { get; }

    public long Bytes => (2 * _numbers.Bytes) + _accumulators.Sum(accumulator => accumulator.Bytes);

    private bool IsPartitioned => _partitions.Outer.Count > 1;

    /// <summary>Makes the table empty. It must be called before the first use.</summary>
    public void Clear()
    {
        var parts = _keyNodes.Select((node, i) => (node.Result, _step.Keys[i].IgnoresCase));
        _numbers = new KeyNumbers(IsPartitioned ? parts.Append((_owners, false)) : parts);
        _keys = Array.ConvertAll(_keyNodes, node => Column.For(node.Type));
        _accumulators = Array.ConvertAll(_aggregators, aggregator => aggregator.NewAccumulator());
        _groupOwners.Clear();
        if (_keys.Length == 0)
        {
            // Each partition has its row, even if nothing comes for it.
            NumberGroups([], _partitions.Outer.Rows.Span, addsNew: true);
        }
    }

    /// <summary>Adds rows to their groups. Returns those of new groups, if it is not to start any.</summary>
    public async ValueTask<Batch> AddAsync(Batch batch, bool addsNew, Call call)
    {
        var keys = await ValueNode.EvaluateAsync(_keyNodes, batch, call).ConfigureAwait(false);
        var groups = NumberGroups(keys, _partitions.Of(batch).Span, addsNew);
        var accepted = batch;
        if (!addsNew)
        {
            (accepted, groups) = WithoutUnknown(batch, groups.Span);
        }

        for (int i = 0; i < _aggregators.Length; i++)
        {
            await _aggregators[i].AddAsync(accepted, groups, _accumulators[i], call).ConfigureAwait(false);
        }

        return batch with { Rows = addsNew ? default : _refused.Except(batch.Rows, accepted.Rows.Span) };
    }

    public Batch Finish()
    {
        Column[] columns = [.. _keys, .. _accumulators.Select(accumulator => accumulator.Finish())];
        return new Batch(_partitions.NewFrame(Scopes, columns, [.. _groupOwners]), SelectionVector.All(_groupOwners.Count));
    }

    private ReadOnlyMemory<int> NumberGroups(Column[] keys, ReadOnlySpan<int> owners, bool addsNew)
    {
        if (IsPartitioned)
        {
            _owners.Reset(owners.Length);
            owners.CopyTo(_owners.Values);
        }

        var numbers = _numbers.Find(IsPartitioned ? [.. keys, _owners] : keys, owners.Length, addsNew);
        var groups = numbers.Span;
        for (int i = 0; i < groups.Length && _groupOwners.Count < _numbers.Count; i++)
        {
            if (groups[i] == _groupOwners.Count)
            {
                _groupOwners.Add(owners[i]);
                for (int key = 0; key < keys.Length; key++)
                {
                    _keys[key].Keep(keys[key], i);
                }
            }
        }

        foreach (var accumulator in _accumulators)
        {
            accumulator.Grow(_groupOwners.Count);
        }

        return numbers;
    }

    private (Batch, ReadOnlyMemory<int>) WithoutUnknown(Batch batch, ReadOnlySpan<int> groups)
    {
        Span<int> rows = _accepted.Room(groups.Length), known = _groups.Room(groups.Length);
        int count = 0;
        for (int i = 0; i < groups.Length; i++)
        {
            (rows[count], known[count]) = (batch.Rows.Span[i], groups[i]);
            count += groups[i] == KeyNumbers.Unknown ? 0 : 1;
        }

        return (batch with { Rows = _accepted.First(count) }, _groups.First(count));
    }
}
