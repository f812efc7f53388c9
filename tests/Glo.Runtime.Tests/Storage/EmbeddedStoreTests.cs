using Glo.Common;
using Glo.LowerSeam;
using Glo.Model;
using Glo.Storage;
using Glo.Tests.Trees;
using static Glo.Tests.Storage.StoreDriver;

namespace Glo.Tests.Storage;

internal sealed class EmbeddedStoreTests
{
    [Test]
    public void AgreesWithASortedDictionaryAcrossReopens([Values] KeyShape shape, [Range(1, 2)] int seed)
    {
        var random = new Random(seed);
        var rows = new RandomRows(random, shape);
        using var folder = new TempFolder();
        int most = shape is KeyShape.Short or KeyShape.Ascending ? 600 : 25;
        for (int run = 0; run < 8; run++)
        {
            using var store = EmbeddedStore.Open(new DiskFolder(folder.Path), OnCrampedStore.Options);
            RandomRows.AssertSame(ReadAll(store), rows.Model);
            for (int commit = 0; commit < 25; commit++)
            {
                Commit(store, RandomChanges(rows, random, 1 + random.Next(random.Next(most)), growth: run < 5 ? 80 : 10));
            }

            using var reader = store.OpenReader();
            reader.Pin();
            var (range, window) = rows.Query();
            RandomRows.AssertSame(Scan(reader, range, window), rows.Expected(range, window));
            store.Check();
            Assert.That(store.Cache.Bytes, Is.LessThanOrEqualTo(OnCrampedStore.Options.CacheBytes));
        }
    }

    [Test]
    public void AReaderKeepsItsStateWhilePagesAreReused()
    {
        var random = new Random(1);
        var rows = new RandomRows(random, KeyShape.Short);
        using var store = EmbeddedStore.Open(new MemoryFolder(), Deterministic);
        Commit(store, RandomChanges(rows, random, 5000, growth: 100));
        var before = rows.Model.ToList();

        using var reader = store.OpenReader();
        reader.Pin();
        for (int commit = 0; commit < 100; commit++)
        {
            Commit(store, RandomChanges(rows, random, 100, growth: 40));
        }

        RandomRows.AssertSame(Scan(reader, KeyRange.All, ScanWindow.All), before);
        store.Check();
    }

    [Test]
    public void UpdatingTheSameRowsDoesNotGrowTheFiles()
    {
        var folder = new MemoryFolder();
        using var store = EmbeddedStore.Open(folder, Deterministic);
        long sizeOnceSettled = 0;
        for (int commit = 0; commit < 3000; commit++)
        {
            var overlay = new Overlay();
            overlay.Insert(Table, [(byte)(commit * 37)], Enumerable.Repeat((byte)commit, 300).ToArray());
            Commit(store, overlay.ToChangeSet());
            sizeOnceSettled = commit == 600 ? folder.Size : sizeOnceSettled;
        }

        Assert.That(folder.Size, Is.LessThan(sizeOnceSettled * 1.1));
    }

    [Test]
    public void ReadersSeeWholeCommitsWhileWritersAndCheckpointsRun()
    {
        const int RowsEach = 40, Commits = 400;
        using var store = EmbeddedStore.Open(new MemoryFolder(), OnCrampedStore.Options);
        Task[] writers =
            [.. Enumerable.Range(0, 3)
                .Select(writer => Task.Factory.StartNew(() => Write((byte)writer), TaskCreationOptions.LongRunning))];
        int reads = 0;
        for (; reads == 0 || !writers.All(writer => writer.IsCompleted); reads++)
        {
            var byWriter = ReadAll(store).GroupBy(row => row.Key[1], row => row.Value[0]);
            Assert.That(byWriter.All(values => values.Count() == RowsEach && values.Distinct().Count() == 1));
        }

        Task.WaitAll(writers);
        store.Check();

        void Write(byte writer)
        {
            for (int commit = 0; commit < Commits; commit++)
            {
                var overlay = new Overlay();
                for (byte row = 0; row < RowsEach; row++)
                {
                    overlay.Insert(Table, [row, writer], Enumerable.Repeat((byte)commit, commit % 50 == 0 ? 900 : 200).ToArray());
                }

                Commit(store, overlay.ToChangeSet());
            }
        }
    }

    [Test]
    public void CommitsThatArriveDuringAFlushShareTheNext()
    {
        const int Writers = 8;
        var folder = new MemoryFolder();
        using var store = EmbeddedStore.Open(folder, new StoreOptions());
        Commit(store, OneRow(byte.MaxValue));
        using var appended = new CountdownEvent(Writers);
        int flushes = 0;
        folder.Before = (operation, _) =>
        {
            if (operation == "write")
            {
                appended.Signal();
            }
            else if (Interlocked.Increment(ref flushes) == 1)
            {
                appended.Wait();
            }
        };

        Task.WaitAll(Enumerable.Range(0, Writers)
            .Select(i => Task.Factory.StartNew(() => Commit(store, OneRow((byte)i)), TaskCreationOptions.LongRunning)));
        folder.Before = null;

        Assert.That(flushes, Is.InRange(1, 3));
        Assert.That(ReadAll(store), Has.Count.EqualTo(Writers + 1));
    }

    private static ChangeSet OneRow(byte key)
    {
        var overlay = new Overlay();
        overlay.Insert(Table, [key], []);
        return overlay.ToChangeSet();
    }
}
