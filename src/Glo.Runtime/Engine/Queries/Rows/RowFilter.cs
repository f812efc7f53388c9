using Glo.Model;

namespace Glo.Engine;

internal sealed class RowFilter(RowStream input, Partitions partitions, Condition condition, Compiler compiler) : RowStream(input)
{
    private readonly Filter _filter = new(compiler.Compile(condition));

    protected override IEnumerable<string> Description => [$"Filter {condition}"];

    public override async ValueTask<Batch> ReadAsync(int limit, Call call)
    {
        Batch passed = default;
        while (passed.Count == 0)
        {
            if (_filter.Untested.Count > 0)
            {
                passed = await _filter.RunOnNextUntestedAsync(call).ConfigureAwait(false);
            }
            else if (await Input.ReadAsync(BatchSize, call).ConfigureAwait(false) is { IsEnd: false } batch)
            {
                passed = await _filter.RunAsync(batch, call).ConfigureAwait(false);
            }
            else
            {
                return default;
            }
        }

        return passed;
    }

    public override void Restart()
    {
        _filter.Untested = default;
        base.Restart();
    }

    public override void Abandon(int partition)
    {
        if (_filter.Untested is { Count: > 0 } untested)
        {
            int abandoned = partitions.Of(untested).Span.LastIndexOf(partition) + 1;
            _filter.Untested = untested with { Rows = untested.Rows[abandoned..] };
        }

        base.Abandon(partition);
    }
}
