using Glo.Common;
using Glo.LowerSeam;
using Glo.Model;
using Glo.Storage;
using Glo.Tests.Storage;
using Glo.Tests.Trees;

namespace Glo.Tests.Transactions;

internal sealed class OverlayTests
{
    [Test]
    public void ScansCountsAndSkipsSeeTheChangesOverTheCommittedRows(
        [Values(KeyShape.Short, KeyShape.Ascending)] KeyShape shape, [Range(1, 4)] int seed)
    {
        var random = new Random(seed);
        var rows = new RandomRows(random, shape);
        using var store = EmbeddedStore.Open(new MemoryFolder(), new StoreOptions());
        StoreDriver.Commit(store, StoreDriver.RandomChanges(rows, random, 2000, growth: 100));

        var overlay = new Overlay();
        using var reader = new OverlaidReader(store.OpenReader(), overlay);
        reader.Pin();
        for (int round = 0; round < 12; round++)
        {
            StoreDriver.Change(overlay, rows, random, random.Pick([1, 30, 1500]), growth: random.Pick([0, 50, 100]));
            int mark = overlay.Mark();
            var saved = rows.Model.ToList();
            StoreDriver.Change(overlay, rows, random, 200, growth: 50);
            overlay.RollBackTo(mark);
            rows.Model.Clear();
            saved.ForEach(row => rows.Model.Add(row.Key, row.Value));

            for (int i = 0; i < 40; i++)
            {
                var (range, window) = rows.Query();
                RandomRows.AssertSame(StoreDriver.Scan(reader, range, window), rows.Expected(range, window));
                Assert.That(Call.Result(reader.CountAsync(StoreDriver.Table, range, Call.Blocking)),
                    Is.EqualTo(rows.Expected(range, ScanWindow.All).Count()));
            }
        }
    }
}
