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

    public ITableReader? Share() => overlay.IsEmpty ? committed.Share() : null;

    public void Pin() => committed.Pin();

    public void Release() => committed.Release();

    public void Dispose() => committed.Dispose();

    public ValueTask FindAsync(Probes probes, Call call) =>
        overlay.IsEmpty ? committed.FindAsync(probes, call) : ResolveAsync(probes, call);

    public async ValueTask<long> CountAsync(TableId table, KeyRange range, Call call, long enough = long.MaxValue)
    {
        long growth = overlay[table].Growth(range);
        long enoughCommitted = long.CreateSaturating((Int128)enough - Math.Min(growth, 0));
        return growth + await committed.CountAsync(table, range, call, enoughCommitted).ConfigureAwait(false);
    }

    public ValueTask ScanAsync(TableId table, KeyRange range, ScanWindow window, List<Row> into, Call call) =>
        overlay[table].IsEmpty
            ? committed.ScanAsync(table, range, window, into, call)
            : MergeAsync(table, range, window, into, call);

    private static void Merge(List<Row> stored, List<Row> own, TableOverlay changes, bool descending, int max, List<Row> into)
    {
        int direction = descending ? -1 : 1;
        int s = 0, o = 0;
        while (into.Count < max && (s < stored.Count || o < own.Count))
        {
            if (s == stored.Count || (o < own.Count && direction * own[o].Key.SequenceCompareTo(stored[s].Key) <= 0))
            {
                into.Add(own[o++]);
                continue;
            }

            var row = stored[s++];
            if (!changes.Removed.Contains(row.Key))
            {
                into.Add(row);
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
                // The transaction has removed this whole batch, and perhaps many more rows.
                (range, _) = await GallopAsync(table, range, skip: 0, step.Descending, call).ConfigureAwait(false);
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
            (range, skip) = await GallopAsync(table, range, skip, descending, call).ConfigureAwait(false);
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

    /// <summary>Skips committed rows in growing steps, by counts alone, and never passes more than the rows to skip.</summary>
    private async ValueTask<(KeyRange Range, long Skip)> GallopAsync(
        TableId table, KeyRange range, long skip, bool descending, Call call)
    {
        List<Row> last = [];
        long step = Math.Clamp(skip, 1, int.MaxValue);
        while (step > 0)
        {
            last.Clear();
            await committed.ScanAsync(table, range, new ScanWindow(1, descending, step - 1), last, call).ConfigureAwait(false);
            long passed = last.Count == 0 ? long.MaxValue : step + overlay[table].Growth(range.Through(last[0].Key, descending));
            if (last.Count > 0 && passed <= skip)
            {
                range = range.After(last[0].Key, descending);
                skip -= passed;
                step *= 2;
            }
            else
            {
                step /= 2;
            }
        }

        return (range, skip);
    }
}
