using Glo.Common;
using Glo.LowerSeam;
using Glo.Storage;
using Glo.Tests.Trees;

namespace Glo.Tests.Storage;

/// <summary>Drives one table of a store, beside a model of it.</summary>
internal static class StoreDriver
{
    public static TableId Table => TableId.FirstFree;

    /// <summary>Without the background thread, so that a seed fixes the order of all I/O.</summary>
    public static StoreOptions Deterministic { get; } = OnCrampedStore.Options with { CheckpointsInBackground = false };

    public static void Change(Overlay overlay, RandomRows rows, Random random, int count, int growth)
    {
        for (int i = 0; i < count; i++)
        {
            bool grows = random.Next(100) < growth;
            byte[] key = grows && random.Next(3) > 0 ? rows.NewKey() : rows.AnyKey();
            if (grows && rows.Model.ContainsKey(key))
            {
                overlay.Update(Table, key, rows.Model[key] = rows.Value());
            }
            else if (grows)
            {
                overlay.Insert(Table, key, rows.Model[key] = rows.Value());
            }
            else if (rows.Model.Remove(key))
            {
                overlay.Delete(Table, key);
            }
        }
    }

    public static ChangeSet RandomChanges(RandomRows rows, Random random, int count, int growth)
    {
        var overlay = new Overlay();
        Change(overlay, rows, random, count, growth);
        return overlay.ToChangeSet();
    }

    public static void Check(this EmbeddedStore store) => store.Check(new ProgressMeter(null, default));

    public static void Commit(ITableStore store, ChangeSet changes) => Call.Result(store.CommitAsync(changes, Call.Blocking));

    public static List<Row> Scan(ITableReader reader, KeyRange range, ScanWindow window)
    {
        List<Row> rows = [];
        Call.Finish(reader.ScanAsync(Table, range, window, rows, Call.Blocking));
        return rows;
    }

    public static List<Row> ReadAll(ITableStore store)
    {
        using var reader = store.OpenReader();
        reader.Pin();
        return Scan(reader, KeyRange.All, ScanWindow.All);
    }

    public static bool Matches(List<Row> rows, IReadOnlyCollection<KeyValuePair<byte[], byte[]>> model) =>
        rows.Count == model.Count && rows.Zip(model)
            .All(pair => pair.First.Key.SequenceEqual(pair.Second.Key) && pair.First.Value.SequenceEqual(pair.Second.Value));
}
