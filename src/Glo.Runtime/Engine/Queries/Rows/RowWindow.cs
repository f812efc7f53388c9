namespace Glo.Engine;

/// <summary>Skips some rows of each partition, and takes some of those that follow.</summary>
internal sealed class RowWindow(RowStream input, Partitions partitions, long skip, long take) : RowStream(input)
{
    private readonly SelectionVector _taken = new();
    private int _partition = -1;
    private long _seen;

    protected override IEnumerable<string> Description => [take == long.MaxValue ? $"Skip {skip}" : $"Take {take}"];

    private bool HasEnough => _seen - skip >= take;

    public override async ValueTask<Batch> ReadAsync(int limit, Call call)
    {
        Batch taken = default;
        while (taken.Count == 0)
        {
            bool isDone = take == 0 || (HasEnough && _partition == partitions.Outer.Rows.Span[^1]);
            var batch = isDone ? default : await Input.ReadAsync((int)Math.Min(limit, take), call).ConfigureAwait(false);
            if (batch.IsEnd)
            {
                return default;
            }

            taken = batch with { Rows = Select(batch) };
            if (HasEnough)
            {
                Input.Abandon(_partition);
            }
        }

        return taken;
    }

    public override void Restart()
    {
        (_partition, _seen) = (-1, 0);
        base.Restart();
    }

    private ReadOnlyMemory<int> Select(Batch batch)
    {
        var owners = partitions.Of(batch).Span;
        var taken = _taken.Room(batch.Count);
        int count = 0;
        for (int i = 0; i < owners.Length; i++)
        {
            (_partition, _seen) = (owners[i], owners[i] == _partition ? _seen : 0);
            taken[count] = batch.Rows.Span[i];
            count += _seen >= skip && !HasEnough ? 1 : 0;
            _seen++;
        }

        return _taken.First(count);
    }
}
