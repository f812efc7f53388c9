using Glo.Model;

namespace Glo.Engine;

/// <summary>Runs a sequence for each batch of its input. The sequence's rows keep the variables of theirs.</summary>
internal sealed class Expansion(RowStream input, Pipeline inner) : RowStream(input)
{
    private bool _isRunning;

    protected override IEnumerable<string> Description => inner.Last.Plan.Select(line => $"  {line}").Prepend("For each");

    public override async ValueTask<Batch> ReadAsync(int limit, Call call)
    {
        while (true)
        {
            if (_isRunning && await inner.Last.ReadAsync(limit, call).ConfigureAwait(false) is { IsEnd: false } rows)
            {
                return rows;
            }

            var outer = await Input.ReadAsync(limit, call).ConfigureAwait(false);
            _isRunning = !outer.IsEnd;
            if (outer.IsEnd)
            {
                return default;
            }

            inner.Start(outer);
        }
    }

    public override void Restart()
    {
        _isRunning = false;
        base.Restart();
    }
}

/// <summary>Adds a row of nulls for each partition that has none.</summary>
internal sealed class DefaultRows(RowStream input, Partitions partitions, int[] scopes, Compiler compiler) : RowStream(input)
{
    private readonly ValueNode[] _variables = Array.ConvertAll(scopes, compiler.Variable);
    private readonly List<int> _sources = [], _owners = [];

    /// <summary>The first of the outer rows that has had no row yet.</summary>
    private int _next;

    protected override IEnumerable<string> Description => ["Default if empty"];

    public override async ValueTask<Batch> ReadAsync(int limit, Call call)
    {
        _sources.Clear();
        _owners.Clear();
        var batch = await Input.ReadAsync(limit, call).ConfigureAwait(false);
        if (batch.IsEnd)
        {
            AddDefaultsThrough(int.MaxValue);
        }
        else
        {
            await ValueNode.EvaluateAsync(_variables, batch, call).ConfigureAwait(false);
            AddRows(partitions.Of(batch).Span);
        }

        var frame = partitions.NewFrame(scopes, Array.ConvertAll(_variables, Arranged), [.. _owners]);
        return _owners.Count == 0 ? default : new Batch(frame, SelectionVector.All(_owners.Count));
    }

    public override void Restart()
    {
        _next = 0;
        base.Restart();
    }

    private Column Arranged(ValueNode variable)
    {
        var column = Column.For(variable.Type);
        column.Gather(variable.Result, System.Runtime.InteropServices.CollectionsMarshal.AsSpan(_sources));
        return column;
    }

    private void AddRows(ReadOnlySpan<int> owners)
    {
        for (int i = 0; i < owners.Length; i++)
        {
            AddDefaultsThrough(owners[i]);
            _sources.Add(i);
            _owners.Add(owners[i]);
        }
    }

    /// <summary>Passes the partitions up to one that has a row.</summary>
    private void AddDefaultsThrough(int partition)
    {
        var all = partitions.Outer.Rows.Span;
        for (; _next < all.Length && all[_next] <= partition; _next++)
        {
            if (all[_next] < partition)
            {
                _sources.Add(-1);
                _owners.Add(all[_next]);
            }
        }
    }
}
