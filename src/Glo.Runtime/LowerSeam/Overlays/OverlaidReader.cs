using Glo.Common;

namespace Glo.LowerSeam;

/// <summary>The committed tables with a transaction's changes laid over them.</summary>
internal sealed class OverlaidReader(ITableReader committed, IOverlay overlay) : ITableReader
{
    public ITableReader Committed => committed;

    public long Commit => committed.Commit;

    public bool IsRemote => committed.IsRemote;

    public void Expect(long? epoch) => committed.Expect(epoch);

    public void ExpectLastRead() => committed.ExpectLastRead();

    public ValueTask ReadAheadAsync(Probes prefixes, Call call) => committed.ReadAheadAsync(prefixes, call);

    public void Pin() => committed.Pin();

    public void Release() => committed.Release();

    public void Dispose() => committed.Dispose();

    public ValueTask FindAsync(Probes probes, Call call) =>
        overlay.IsEmpty ? committed.FindAsync(probes, call) : ResolveAsync(probes, call);

    public async ValueTask<long> CountAsync(TableId table, KeyRange range, Call call, long enough = long.MaxValue)
    {
        long growth = overlay[table].Growth(range);
        return await committed.CountAsync(table, range, call, long.CreateSaturating((Int128)enough - Math.Min(growth, 0)))
            .ConfigureAwait(false) + growth;
    }

    public ValueTask ScanAsync(TableId table, KeyRange range, ScanWindow window, List<Row> into, Call call) =>
        overlay[table].IsEmpty
        ? committed.ScanAsync(table, range, window, into, call)
        : MergeAsync(table, range, window, into, call);

    private static void Merge(List<Row> stored, List<Row> own, TableOverlay changes, bool descending, int max, List<Row> into)
    {
        int direction = descending ? -1 : 1;
        for (int s = 0, o = 0; into.Count < max && (s < stored.Count || o < own.Count);)
        {
            if (s == stored.Count || (o < own.Count && direction * own[o].Key.SequenceCompareTo(stored[s].Key) <= 0))
            {
                into.Add(own[o++]);
            }
            else if (!changes.Removed.Contains(stored[s++].Key))
            {
                into.Add(stored[s - 1]);
            }
        }
    }

    private async ValueTask ResolveAsync(Probes probes, Call call)
    {
        await committed.FindAsync(probes, call).ConfigureAwait(false);
        for (int i = 0; i < probes.Count; i++)
        {
            probes[i] = overlay[probes.TableOf(i)].Resolve(probes.KeyOf(i), probes[i]);
        }
    }

    private async ValueTask MergeAsync(TableId table, KeyRange range, ScanWindow window, List<Row> into, Call call)
    {
        range = await SkipAsync(table, range, window.Skip, window.Descending, call).ConfigureAwait(false);
        int max = (int)Math.Min((long)into.Count + window.Limit, int.MaxValue);
        List<Row> stored = [], own = [];
        while (into.Count < max && !range.IsEmpty)
        {
            var step = new ScanWindow(max - into.Count, window.Descending);
            await committed.ScanAsync(table, range, step, stored, call).ConfigureAwait(false);
            bool isLast = stored.Count < step.Limit;
            overlay[table].Added.Scan(isLast ? range : range.Through(stored[^1].Key, step.Descending), step, own);

            int before = into.Count;
            Merge(stored, own, overlay[table], step.Descending, max, into);
            range = isLast ? KeyRange.None : range.After(stored[^1].Key, step.Descending);
            if (into.Count == before)
            {
                // All were removed, and so may be many more.
                (range, _) = await PassAsync(table, range, skip: 0, step.Descending, call).ConfigureAwait(false);
            }

            stored.Clear();
            own.Clear();
        }
    }

    /// <summary>What is left of a range after its first rows.</summary>
    private async ValueTask<KeyRange> SkipAsync(TableId table, KeyRange range, long skip, bool descending, Call call)
    {
        if (skip > 0)
        {
            (range, skip) = await PassAsync(table, range, skip, descending, call).ConfigureAwait(false);
        }

        if (skip == 0)
        {
            return range;
        }

        // One more committed row would be too many, so the rest to skip are the transaction's own.
        List<Row> last = [];
        overlay[table].Added.Scan(range, new ScanWindow(1, descending, skip - 1), last);
        return last.Count == 0 ? KeyRange.None : range.After(last[0].Key, descending);
    }

    /// <summary>
    /// Gallops over as many committed rows as it can without passing more than the rows to skip, by counts alone.
    /// </summary>
    private async ValueTask<(KeyRange Range, long Skip)> PassAsync(
        TableId table, KeyRange range, long skip, bool descending, Call call)
    {
        List<Row> last = [];
        for (long step = Math.Clamp(skip, 1, int.MaxValue); step > 0; last.Clear())
        {
            await committed.ScanAsync(table, range, new ScanWindow(1, descending, step - 1), last, call).ConfigureAwait(false);
            long passed = last.Count == 0 ? long.MaxValue : step + overlay[table].Growth(range.Through(last[0].Key, descending));
            if (last.Count > 0 && passed <= skip)
            {
                (range, skip, step) = (range.After(last[0].Key, descending), skip - passed, step * 2);
            }
            else
            {
                step /= 2;
            }
        }

        return (range, skip);
    }
}
