using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>Pins a state, which keeps its pages and those of all later states from being reused.</summary>
internal interface IStateHolder
{
    /// <summary><see cref="long.MaxValue"/> if no state is pinned.</summary>
    long PinnedCommit { get; }
}

/// <summary>Reads one fixed state, which the caller keeps pinned.</summary>
internal class StateReader(StoreState? state) : ITableReader
{
    public long Commit => State.Commit;

    protected StoreState? Held { get; set; } = state;

    private StoreState State => Held ?? throw StoreErrors.Closed();

    protected long? Epoch { get; private set; }

    public void Expect(long? epoch) => Epoch = epoch;

    public ITableReader Share() => new StateReader(State);

    public TableSet ToTableSet() => State.ToTableSet();

    public virtual void Pin()
    {
    }

    public virtual void Release()
    {
    }

    public virtual void Dispose()
    {
    }

    public ValueTask FindAsync(Probes probes, Call call)
    {
        if (probes.Count == 1)
        {
            probes[0] = State[probes.TableOf(0)].Reader.Find(probes.KeyOf(0));
        }
        else
        {
            FindInterleaved(State, probes);
        }

        return default;
    }

    public ValueTask ScanAsync(TableId table, KeyRange range, ScanWindow window, List<Row> into, Call call)
    {
        State[table].Reader.Scan(range, window, into);
        return default;
    }

    public ValueTask<long> CountAsync(TableId table, KeyRange range, Call call, long enough = long.MaxValue) =>
        new(State[table].Reader.Count(range));

    /// <summary>Descends for eight keys before it searches their leaves, so that the cache misses overlap.</summary>
    private static void FindInterleaved(StoreState tables, Probes probes)
    {
        Span<Descent> descents = [default, default, default, default, default, default, default, default];
        for (int first = 0; first < probes.Count; first += descents.Length)
        {
            int end = Math.Min(first + descents.Length, probes.Count);
            for (int i = first; i < end; i++)
            {
                descents[i - first] = tables[probes.TableOf(i)].Reader.Descend(probes.KeyOf(i));
            }

            for (int i = first; i < end; i++)
            {
                probes[i] = tables[probes.TableOf(i)].Reader.Find(probes.KeyOf(i), descents[i - first]);
            }
        }
    }
}

/// <summary>Pins and reads one state at a time, without a lock.</summary>
internal sealed class StoreReader : StateReader, IStateHolder
{
    private readonly StateVersions _versions;
    private long _pinnedCommit = long.MaxValue;

    public StoreReader(StateVersions versions)
        : base(null)
    {
        _versions = versions;
        versions.Register(this);
    }

    public long PinnedCommit => Volatile.Read(ref _pinnedCommit);

    public override void Pin()
    {
        while (Held != _versions.Durable)
        {
            Held = _versions.Durable;
            Interlocked.Exchange(ref _pinnedCommit, Held.Commit);
        }

        if (Epoch is { } expected && Held!.Epoch != expected)
        {
            Release();
            throw TableStores.SchemaMoved();
        }
    }

    public override void Release()
    {
        Held = null;
        Volatile.Write(ref _pinnedCommit, long.MaxValue);
    }

    public override void Dispose()
    {
        Release();
        _versions.Unregister(this);
        base.Dispose();
    }
}
