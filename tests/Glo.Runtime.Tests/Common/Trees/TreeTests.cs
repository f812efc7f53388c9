using Glo.Common;
using Glo.Model;

namespace Glo.Tests.Trees;

internal sealed class TreeTests
{
    [Test]
    public void AgreesWithASortedDictionaryWhileItGrowsAndShrinks([Values] KeyShape shape, [Range(1, 3)] int seed)
    {
        var random = new Random(seed);
        var rows = new RandomRows(random, shape);
        var ledger = new NodeLedger(0, null);
        var writer = new TreeWriter(Tree.Empty, ledger);
        var frozen = new List<(Tree Tree, KeyValuePair<byte[], byte[]>[] Rows)>();
        int steps = shape is KeyShape.Short or KeyShape.Ascending ? 60_000 : 3000;
        for (int step = 0; step < steps; step++)
        {
            bool grows = random.Next(100) < (step < steps / 2 ? 80 : 5);
            byte[] key = grows && random.Next(4) > 0 ? rows.NewKey() : rows.AnyKey();
            byte[]? before = rows.Model.GetValueOrDefault(key);
            var previous = grows ? writer.Put(key, rows.Model[key] = rows.Value()) : writer.Remove(key);
            _ = grows || rows.Model.Remove(key);
            Assert.That(previous.Exists == (before is not null) && previous.Value.SequenceEqual(before));

            if (step % (steps / 20) == 0)
            {
                AssertQueriesAgree(writer.Reader, rows);
                frozen.Add((writer.ToTree(), [.. rows.Model]));
                ledger.Freeze();
            }
        }

        foreach (byte[] key in rows.Model.Keys.OrderBy(_ => random.Next()))
        {
            Assert.That(writer.Remove(key).Exists);
        }

        Assert.That(writer.Reader.IsEmpty);
        frozen.ForEach(version => RandomRows.AssertSame(version.Tree.Reader.Rows(), version.Rows));
    }

    [Test]
    public void OverwritingKeepsEarlierVersionsAndSplitsNoFullLeaf()
    {
        var ledger = new NodeLedger(0, null);
        var writer = new TreeWriter(Tree.Empty, ledger);
        var rows = new RandomRows(new Random(1), KeyShape.Ascending);
        List<byte[]> keys = [.. Enumerable.Range(0, 5000).Select(_ => rows.NewKey())];
        keys.ForEach(key => writer.Put(key, [1, 1]));
        var (before, bytes) = (writer.ToTree(), ledger.NewBytes);
        ledger.Freeze();

        keys.ForEach(key => writer.Overwrite(key, [2, 2]));
        long copied = ledger.NewBytes - bytes;
        writer.Overwrite(keys[0], [3]);

        Assert.That(before.Reader.Rows().Select(row => row.Value.ToArray()), Is.All.EqualTo(new byte[] { 1, 1 }));
        Assert.That(writer.Reader.Rows().Skip(1).Select(row => row.Value.ToArray()), Is.All.EqualTo(new byte[] { 2, 2 }));
        Assert.That(writer.Reader.Find(keys[0]).Value.ToArray(), Is.EqualTo(new byte[] { 3 }));
        Assert.That(copied, Is.LessThanOrEqualTo(bytes));
    }

    [Test]
    public void AscendingKeysFillTheirLeaves()
    {
        var ledger = new NodeLedger(0, null);
        var writer = new TreeWriter(Tree.Empty, ledger);
        var rows = new RandomRows(new Random(1), KeyShape.Ascending);
        for (int i = 0; i < 50_000; i++)
        {
            writer.Put(rows.NewKey(), new byte[40]);
        }

        Assert.That(ledger.NewBytes, Is.LessThan(1.05 * 50_000 * Cells.SizeOf(4, 40)));
    }

    private static void AssertQueriesAgree(TreeReader tree, RandomRows rows)
    {
        RandomRows.AssertSame(tree.Rows(), rows.Model);
        for (int i = 0; i < 10; i++)
        {
            var (range, window) = rows.Query();
            List<Row> found = [];
            tree.Scan(range, window, found);
            RandomRows.AssertSame(found, rows.Expected(range, window));
            Assert.That(tree.Count(range), Is.EqualTo(rows.Expected(range, ScanWindow.All).Count()));

            byte[] prefix = rows.AnyKey()[..^(i % 2)];
            RandomRows.AssertSame(tree.Find(prefix) is { Exists: true } row ? [row] : [],
                rows.Model.Where(row => row.Key.AsSpan().StartsWith(prefix)).Take(1));
        }
    }
}
