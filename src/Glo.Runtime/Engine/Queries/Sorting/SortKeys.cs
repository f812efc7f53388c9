using Glo.Model;

namespace Glo.Engine;

/// <summary>Evaluates the keys of an order, and writes them as bytes that sort in it.</summary>
internal sealed class SortKeys
{
    private const int MaxHeap = 16 * 1024;

    private readonly IReadOnlyList<OrderKey> _keys;
    private readonly ValueNode[] _nodes;
    private readonly long _wanted;
    private readonly SelectionVector _candidates = new();
    private TopFilter? _top;
    private Column[] _columns = [];

    /// <param name="keys">What to sort by.</param>
    /// <param name="compiler">Knows the variables.</param>
    /// <param name="wanted">How many rows will be read at most.</param>
    public SortKeys(IReadOnlyList<OrderKey> keys, Compiler compiler, long wanted)
    {
        (_keys, _wanted) = (keys, wanted);
        _nodes = [.. keys.Select(key => compiler.Compile(key.Value))];
    }

    /// <summary>Returns the rows that may be among the wanted. Their keys are then written by their position.</summary>
    public async ValueTask<Batch> EvaluateAsync(Batch batch, bool isLimited, Call call)
    {
        if (isLimited && _wanted is > 0 and <= MaxHeap && _keys is [{ IgnoresCase: false } first, ..])
        {
            _top ??= TopFilter.For(_nodes[0], (int)_wanted, first.Descending);
            var positions = _top.Select(await _nodes[0].EvaluateAsync(batch, call).ConfigureAwait(false));
            batch = batch with { Rows = _candidates.Map(positions, batch.Rows.Span) };
        }

        _columns = batch.Count == 0 ? [] : await ValueNode.EvaluateAsync(_nodes, batch, call).ConfigureAwait(false);
        return batch;
    }

    public void Restart() => _top = null;

    public void Write(int position, ByteWriter key)
    {
        for (int i = 0; i < _columns.Length; i++)
        {
            int start = key.Length;
            _columns[i].WriteKey(position, _keys[i].IgnoresCase, key);
            if (_keys[i].Descending)
            {
                NumberKeys.Invert(key.Written[start..]);
            }
        }
    }
}
