using Glo.LowerSeam;
using Glo.Model;
using Glo.Storage;

namespace Glo.Tests.Storage;

internal sealed class FullDiskTests
{
    private static readonly string Text = new('x', 1000);

    public enum Ending
    {
        Closed,
        ClosedWhenFull,
        Crashed,
    }

    [Test]
    public void ADatabaseOpensForReadingAndDeleting([Values] Ending ending, [Values] bool isCopyOnWrite)
    {
        var disk = new MemoryFolder();
        using (var database = Open(disk))
        {
            Fill(database, 1000);
            disk.Capacity = ending == Ending.ClosedWhenFull ? 0 : long.MaxValue;
            disk = ending == Ending.Crashed ? disk.AfterPowerCut(new Random(1)) : disk;
        }

        if (ending == Ending.Crashed)
        {
            using var reserve = disk.Open(SpaceReserve.FileName, FileAccess.ReadWrite);
            reserve.Length = new StoreOptions().MinReserveBytes; // It is never flushed, and this disk drops much.
        }

        disk.IsCopyOnWrite = isCopyOnWrite;
        for (int left = 1000; left > 0; left -= 250)
        {
            disk.Capacity = Math.Min(disk.Capacity == 0 ? long.MaxValue : disk.Capacity, disk.Size);
            using var database = Open(disk);
            using var session = database.OpenSession();
            Assert.That(session.All<Lyrics>().Count(), Is.EqualTo(left));
            session.All<Lyrics>().Take(250).ToList().ForEach(lyrics => session.Delete(lyrics));
            database.Check();
            Assert.That(CountAfterPowerCut(disk), Is.EqualTo(left - 250));
        }
    }

    [Test]
    public void ADatabaseThatHasFilledTheDiskItselfCanBeEmptiedAndFilledAgain([Values] bool reopens, [Values(10, 2500)] int batch)
    {
        var disk = new MemoryFolder { Capacity = 8_000_000 };
        using var first = Open(disk);
        Assert.That(() => Fill(first, 10_000, batch), Throws.TypeOf<GloException>().With.Message.Contains("changed nothing"));
        (reopens ? first : null)?.Dispose();
        using var database = reopens ? Open(disk) : first;
        using var session = database.OpenSession();
        var stored = session.All<Lyrics>().ToArray();
        new Random(1).Shuffle(stored);

        Array.ForEach(stored, lyrics => session.Delete(lyrics));
        Fill(database, 1000);

        Assert.That(stored, Has.Length.GreaterThan(2000));
        Assert.That(CountAfterPowerCut(disk), Is.EqualTo(1000));
    }

    [Test]
    public void ThePagesOfDeletedObjectsTakeNewOnesWhileTheDiskStaysFull()
    {
        var disk = new MemoryFolder();
        using (var filled = Open(disk))
        {
            Fill(filled, 1000);
        }

        disk.Capacity = disk.Size;
        using var database = Open(disk);
        using var session = database.OpenSession();
        Assert.That(() => Fill(database, 50), Throws.TypeOf<GloException>().With.Message.Contains("changed nothing"));

        session.All<Lyrics>().Take(800).ToList().ForEach(lyrics => session.Delete(lyrics));
        Fill(database, 100);

        Assert.That(CountAfterPowerCut(disk), Is.EqualTo(300));
    }

    [Test]
    public void ABackupOpensWhereNoFileCanBeMade()
    {
        var disk = new MemoryFolder();
        using (var source = Open(new MemoryFolder()))
        {
            Fill(source, 50);
            source.Backup(disk);
        }

        disk.Before = (operation, _) => Refuse(operation is "entry" or "write");
        using var database = Open(disk);
        Assert.That(database.OpenSession().All<Lyrics>().Count(), Is.EqualTo(50));

        disk.Before = null;
        Fill(database, 50);
        Assert.That(CountAfterPowerCut(disk), Is.EqualTo(100));
    }

    [Test]
    public void WhereEvenAFlushFindsNoRoomADatabaseOpensForReading([Values] bool wasClosed)
    {
        var disk = new MemoryFolder();
        using (var filled = Open(disk))
        {
            Fill(filled, 50);
            disk = wasClosed ? disk : disk.AfterPowerCut(new Random(1));
        }

        disk.Before = (operation, name) =>
        {
            if (operation == "flush" && name != "")
            {
                throw new IOException("No space left on device.", Posix.NoSpace);
            }
        };
        using var database = Open(disk);

        Assert.That(database.OpenSession().All<Lyrics>().Count(), Is.EqualTo(50));
        Assert.That(() => Fill(database, 50), Throws.TypeOf<GloException>().With.Message.Contains("no more commits"));
    }

    [Test]
    public void AWriteThatCopyOnWriteRefusesEndsNoLaterCommit([Values(10, 5_000_000)] int size, [Values(0, 30)] int room)
    {
        var disk = new MemoryFolder { IsCopyOnWrite = true };
        using var database = Open(disk);
        using var session = database.OpenSession();
        Fill(database, 50);
        var lyrics = new Lyrics { Text = new string('y', size) };

        disk.Capacity = disk.Size + room;
        Assert.That(() => session.Store(lyrics), Throws.TypeOf<GloException>().With.Message.Contains("changed nothing"));
        Assert.That(CountAfterPowerCut(disk), Is.EqualTo(50));

        disk.Capacity = long.MaxValue;
        session.Store(lyrics);
        Assert.That(CountAfterPowerCut(disk), Is.EqualTo(51));
    }

    [Test]
    public void ACommitThatWasLostIsNotMistakenForTheOneThatGotItsNumber([Range(1, 8)] int seed)
    {
        var (disk, random) = (new MemoryFolder(), new Random(seed));
        using (var filled = Open(disk))
        {
            Fill(filled, 50);
        }

        List<(Guid Id, string Text)> unknown = [];
        for (int run = 0; run < 4; run++)
        {
            using var database = Open(disk);
            using var session = database.OpenSession();
            var found = session.All<Lyrics>().Select(lyrics => lyrics.Text).ToList();
            Assert.That(unknown.Select(commit => database.WasCommitted(commit.Id)),
                Is.EqualTo(unknown.Select(commit => found.Contains(commit.Text))));

            session.Store(new Lyrics());
            disk.Before = FailFlushes;
            var doomed = new Lyrics { Text = $"run {run}" };
            unknown.Add((Assert.Throws<CommitOutcomeUnknownException>(() => session.Store(doomed))!.CommitId, doomed.Text));

            // No checkpoint fits, so each run goes on with the log of the one before.
            disk = disk.AfterPowerCut(random);
            disk.Before = RefusePages;
        }
    }

    [Test]
    public void AWholeRecordBehindATornOneNeverFollowsANewCommit()
    {
        var disk = new MemoryFolder();
        using (EmbeddedStore.Open(disk, StoreDriver.Deterministic))
        {
            disk = disk.AfterPowerCut(new Random(1));
        }

        // Commits 1 and 2 were to share a flush, and only the second reached the disk.
        var unacknowledged = LogRecord.Encode(Inserting(2));
        unacknowledged.Seal(HeaderPair.Read(disk[StoreFiles.DataName], "").Current.Log.Salt, 2, durableThrough: 0, cipher: null);
        disk["glo.log0"].Write(unacknowledged.Bytes, unacknowledged.Bytes.Length);
        disk["glo.log0"].Flush();

        disk.Before = RefusePages;
        using var resumed = EmbeddedStore.Open(disk, StoreDriver.Deterministic);

        Assert.That(disk.AfterPowerCut(new Random(1))["glo.log0"].Bytes, Is.Not.Empty.And.All.Zero);
    }

    [Test]
    public void ACommitThatAFailedFlushLeftInTheCacheIsMadeDurableBeforeTheLogGoesOn([Range(1, 6)] int commits)
    {
        var disk = new MemoryFolder();
        using (var store = EmbeddedStore.Open(disk, StoreDriver.Deterministic))
        {
            Enumerable.Range(1, commits).ToList().ForEach(key => StoreDriver.Commit(store, Inserting(key)));
            disk.Luck.NextBytes(new byte[commits]);
            disk.Before = FailFlushes;
            Assert.Throws<CommitOutcomeUnknownException>(() => StoreDriver.Commit(store, Inserting(100)));
        }

        disk.Before = RefusePages;
        using var resumed = EmbeddedStore.Open(disk, StoreDriver.Deterministic);
        StoreDriver.Commit(resumed, Inserting(101));

        using var recovered = EmbeddedStore.Open(disk.AfterPowerCut(new Random(1)), StoreDriver.Deterministic);
        Assert.That(StoreDriver.ReadAll(recovered), Has.Count.EqualTo(commits + 2));
    }

    [Test]
    public void ACommitThatMayBeInTheCacheOnlyIsNotConfirmedUntilItCanBeWritten()
    {
        var disk = new MemoryFolder();
        Guid unknown;
        using (var failing = Open(disk))
        {
            Fill(failing, 10);
            disk.Before = FailFlushes;
            unknown = Assert.Throws<CommitOutcomeUnknownException>(() => Fill(failing, 10))!.CommitId;
        }

        disk.Before = (operation, _) => Refuse(operation == "write");
        using var database = Open(disk);
        Assert.That(() => database.WasCommitted(unknown), Throws.TypeOf<GloException>().With.Message.Contains("No space"));

        disk.Before = null;
        Assert.That((database.WasCommitted(unknown), CountAfterPowerCut(disk)), Is.EqualTo((true, 20)));
    }

    private static ChangeSet Inserting(int key)
    {
        var overlay = new Overlay();
        overlay.Insert(StoreDriver.Table, [(byte)key], [1, 2, 3]);
        return overlay.ToChangeSet();
    }

    private static void FailFlushes(string operation, string file)
    {
        if (operation == "flush")
        {
            throw new IOException("Input/output error.");
        }
    }

    private static void RefusePages(string operation, string file) =>
        Refuse(operation == "write" && Environment.StackTrace.Contains(nameof(PageWriter), StringComparison.Ordinal));

    private static void Refuse(bool refuses)
    {
        if (refuses)
        {
            throw new DiskFullException("No space left on device.");
        }
    }

    private static GloDatabase Open(MemoryFolder disk) =>
        GloDatabase.Open(disk, TestObjCreator.Instance, new StoreOptions { CheckpointsInBackground = false });

    private static void Fill(GloDatabase database, int count, int batch = 10)
    {
        using var session = database.OpenSession();
        for (int stored = 0; stored < count; stored += batch)
        {
            session.StoreAll(Enumerable.Range(0, batch).Select(_ => new Lyrics { Text = Text }));
        }
    }

    private static int CountAfterPowerCut(MemoryFolder disk)
    {
        using var database = Open(disk.AfterPowerCut(new Random(1)));
        database.Check();
        return database.OpenSession().All<Lyrics>().Count();
    }
}
