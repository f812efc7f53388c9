using Glo.Storage;
using Glo.Tests.Trees;
using static Glo.Tests.Storage.StoreDriver;

namespace Glo.Tests.Storage;

internal sealed class CrashTests
{
    [Test]
    public void APowerCutAtAnyStepKeepsEveryAcknowledgedCommitAndNoPartOfAnother([Range(1, 3)] int seed)
    {
        var random = new Random(seed);
        var rows = new RandomRows(random, KeyShape.Short);
        var folder = new MemoryFolder();
        KeyValuePair<byte[], byte[]>[] acknowledged = [];
        int cuts = 0;
        for (int run = 0; run < 4; run++)
        {
            var disk = folder;
            disk.Before = (_, _) =>
            {
                using var recovered = EmbeddedStore.Open(disk.AfterPowerCut(random), Deterministic);
                var found = ReadAll(recovered);
                Assert.That(Matches(found, acknowledged) || Matches(found, rows.Model), $"cut {cuts}");
                recovered.Check();
                cuts++;
            };

            using var store = EmbeddedStore.Open(disk, Deterministic);
            for (int commit = 0; commit < 20; commit++)
            {
                Commit(store, RandomChanges(rows, random, random.Pick([1, 5, 20, 150]), growth: 70));
                acknowledged = [.. rows.Model];
            }

            // Every other run ends in a crash, so that the next one is cut during its recovery too.
            folder = run % 2 == 0 ? disk.AfterPowerCut(random) : disk;
        }

        Assert.That(cuts, Is.GreaterThan(300));
    }

    [Test]
    public void AFailedWriteFailsItsCommitWholeAndTheNextWorks([Range(1, 3)] int seed)
    {
        var random = new Random(seed);
        var rows = new RandomRows(random, KeyShape.Short);
        var folder = new MemoryFolder();
        using var store = EmbeddedStore.Open(folder, Deterministic);
        int failures = 0;
        for (int commit = 0; commit < 60; commit++)
        {
            var before = rows.Model.ToList();
            var changes = RandomChanges(rows, random, random.Pick([1, 20, 150]), growth: 70);
            FailOnce(folder, "write", random.Next(2) == 0 ? StoreFiles.DataName : "glo.log");
            try
            {
                Commit(store, changes);
            }
            catch (GloException exception) when (exception.Message.Contains("changed nothing", StringComparison.Ordinal))
            {
                failures++;
                RandomRows.AssertSame(ReadAll(store), before);
                using var recovered = EmbeddedStore.Open(folder.AfterPowerCut(random), Deterministic);
                RandomRows.AssertSame(ReadAll(recovered), before);
                Commit(store, changes);
            }

            folder.Before = null;
            RandomRows.AssertSame(ReadAll(store), rows.Model);
            store.Check();
        }

        Assert.That(failures, Is.GreaterThan(10));
    }

    [Test]
    public void ACommitThatCannotReadItsPagesIsTakenOutOfTheLog([Range(1, 8)] int seed)
    {
        var random = new Random(seed);
        var rows = new RandomRows(random, KeyShape.Short);
        var folder = FilledWith(rows, random);
        using var store = EmbeddedStore.Open(folder, Deterministic);
        var before = rows.Model.ToList();
        var changes = RandomChanges(rows, random, 1, growth: 100);
        folder[StoreFiles.DataName].FailsReads = true;
        Assert.That(() => Commit(store, changes), Throws.InstanceOf<GloException>().With.Message.Contains("Input/output"));
        folder[StoreFiles.DataName].FailsReads = false;

        using var withoutIt = EmbeddedStore.Open(folder.AfterPowerCut(random), Deterministic);
        RandomRows.AssertSame(ReadAll(withoutIt), before);
        Commit(store, changes);
        using var withIt = EmbeddedStore.Open(folder.AfterPowerCut(random), Deterministic);
        RandomRows.AssertSame(ReadAll(withIt), rows.Model);
    }

    [Test]
    public void ACommitIsNotTakenOutOfTheLogWhileAnotherIsFlushed()
    {
        var random = new Random(1);
        var rows = new RandomRows(random, KeyShape.Short);
        var folder = FilledWith(rows, random);
        using var store = EmbeddedStore.Open(folder, Deterministic);
        Commit(store, RandomChanges(rows, random, 1, growth: 100));
        var (good, doomed) = (RandomChanges(rows, random, 1, growth: 100), RandomChanges(rows, random, 50, growth: 100));
        Exception? failure = null;
        var other = new Thread(() => failure = Assert.Catch(() => Commit(store, doomed)));
        int flushes = 0, flushesAtOnce = 0;
        folder.Before = (what, _) =>
        {
            if (what == "flush" && Interlocked.Increment(ref flushes) == 1)
            {
                folder[StoreFiles.DataName].FailsReads = true;
                other.Start();
                Eventually.Holds(() => other.ThreadState is ThreadState.WaitSleepJoin or ThreadState.Stopped);
                flushesAtOnce = flushes;
            }
        };

        Commit(store, good);
        other.Join();
        folder[StoreFiles.DataName].FailsReads = false;
        Assert.That((flushesAtOnce, flushes), Is.EqualTo((1, 2)));
        Assert.That(failure?.Message, Does.Contain("Input/output"));
    }

    [Test]
    public void AfterAFailedFlushNothingIsAcknowledgedAndTheOutcomeCanBeAskedAfterAReopen([Range(1, 12)] int seed)
    {
        var folder = new MemoryFolder();
        var database = GloDatabase.Open(folder, TestObjCreator.Instance, new StoreOptions());
        var session = database.OpenSession();
        session.Store(new Account());

        FailOnce(folder, "flush", "glo.log");
        var unknown = Assert.Throws<CommitOutcomeUnknownException>(() => session.Store(new Account()))!;
        Assert.That(() => session.Store(new Account()), Throws.TypeOf<GloException>().With.Message.Contains("open it again"));
        database.Dispose();

        using var reopened = GloDatabase.Open(
            seed == 1 ? folder : folder.AfterPowerCut(new Random(seed)), TestObjCreator.Instance, new StoreOptions());
        int count = reopened.OpenSession().All<Account>().Count();
        reopened.OpenSession().Store(new Account());
        Assert.That(count, Is.EqualTo(reopened.WasCommitted(unknown.CommitId) ? 2 : 1));
    }

    [Test]
    public void DamageInTheMiddleOfTheLogIsNotTakenForATornTail()
    {
        var random = new Random(1);
        var rows = new RandomRows(random, KeyShape.Short);
        var folder = new MemoryFolder();
        using var store = EmbeddedStore.Open(folder, new StoreOptions());
        for (int commit = 0; commit < 5; commit++)
        {
            Commit(store, RandomChanges(rows, random, 3, growth: 100));
        }

        var crashed = folder.AfterPowerCut(random);
        crashed["glo.log0"].FlipBit(70);

        Assert.That(() => EmbeddedStore.Open(crashed, new StoreOptions()),
            Throws.TypeOf<CorruptDataException>().With.Message.Contains("commit 1"));
    }

    [Test]
    public void AFlippedBitGivesTheRightRowsOrAnError()
    {
        var random = new Random(1);
        var rows = new RandomRows(random, KeyShape.Short);
        var folder = new MemoryFolder();
        using (var store = EmbeddedStore.Open(folder, Deterministic))
        {
            for (int commit = 0; commit < 10; commit++)
            {
                Commit(store, RandomChanges(rows, random, 100, growth: 90));
            }
        }

        int errors = 0;
        for (int flip = 0; flip < 400; flip++)
        {
            var damaged = folder.AfterPowerCut(random);
            damaged[StoreFiles.DataName].FlipBit(
                random.NextInt64(flip < 40 ? 2 * 4096 : damaged[StoreFiles.DataName].Length), random.Next(8));
            try
            {
                using var store = EmbeddedStore.Open(damaged, Deterministic);
                RandomRows.AssertSame(ReadAll(store), rows.Model);
            }
            catch (CorruptDataException)
            {
                errors++;
            }
        }

        Assert.That(errors, Is.InRange(100, 360));
    }

    [Test]
    public void AFailedFlushOfNewIdsIsNoUnknownOutcomeAndNothingIsAcknowledgedAfterIt()
    {
        var folder = new MemoryFolder();
        using var database = GloDatabase.Open(folder, TestObjCreator.Instance, new StoreOptions());
        using var session = database.OpenSession();
        var account = new Account();
        session.Store(account);
        using (session.BeginTransaction())
        {
            FailOnce(folder, "flush", "glo.log");
            Assert.That(
                () => session.StoreAll(Enumerable.Range(0, 5000).Select(_ => new Account())), Throws.TypeOf<GloException>());
        }

        account.Balance++;
        Assert.That(() => session.Store(account), Throws.TypeOf<GloException>().With.Message.Contains("no more commits"));
    }

    private static void FailOnce(MemoryFolder folder, string operation, string file) => folder.Before = (current, name) =>
    {
        if (current == operation && name.StartsWith(file, StringComparison.Ordinal))
        {
            folder.Before = null;
            throw new IOException("No space left on device.");
        }
    };

    private static MemoryFolder FilledWith(RandomRows rows, Random random)
    {
        var folder = new MemoryFolder();
        using var store = EmbeddedStore.Open(folder, Deterministic);
        Commit(store, RandomChanges(rows, random, 1000, growth: 100));
        return folder;
    }
}
