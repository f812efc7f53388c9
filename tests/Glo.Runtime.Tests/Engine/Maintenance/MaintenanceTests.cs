using Glo.Engine;
using Glo.LowerSeam;
using Glo.Model;
using Glo.Storage;
using Glo.Tests.Storage;

namespace Glo.Tests.Maintenance;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class MaintenanceTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly GloDatabase _database;

    public MaintenanceTests()
    {
        _database = GloDatabase.Open(
            _folder.File("db"), TestObjCreator.Instance, new GloOptions { LockTimeout = TimeSpan.FromSeconds(1) });
        Library.Fill(_database, 300);
    }

    private long DataLength => new FileInfo(_folder.File("db/glo.data")).Length;

    public void Dispose()
    {
        _database.Dispose();
        _folder.Dispose();
    }

    [Test]
    public void CompactGivesBackTheSpaceOfDeletedObjects()
    {
        var before = Library.Read(_database);
        using var session = _database.OpenSession();
        var large = new Document { Body = new Blob(new byte[8_000_000]) };
        session.Store(large);
        session.Delete(large);
        Assert.That(DataLength, Is.GreaterThan(4_000_000));

        _database.Compact();

        Assert.That(DataLength, Is.LessThan(400_000));
        Assert.That(Library.Read(_database), Is.EqualTo(before));
        Backend.Check(_database);
    }

    [Test]
    public void CommitsAfterCompactingManyMegabytesAreIsolatedAndDurable()
    {
        using var session = _database.OpenSession();
        Lyrics[] all = [.. Enumerable.Range(0, 20_000).Select(_ => new Lyrics { Text = new string('x', 1000) })];
        session.StoreAll(all);
        _database.Compact();
        using (var before = session.BeginSnapshot())
        {
            for (int commit = 0; commit < 4; commit++)
            {
                var some = all.Where((_, i) => i % 400 == commit * 100).ToList();
                some.ForEach(lyrics => lyrics.Text = "changed");
                session.StoreAll(some);
            }

            Assert.That(before.All<Lyrics>().Count(lyrics => lyrics.Text == "changed"), Is.Zero);
        }

        _database.Dispose();
        using var reopened = GloDatabase.Open(_folder.File("db"), TestObjCreator.Instance);
        Assert.That(reopened.OpenSession().All<Lyrics>().Count(lyrics => lyrics.Text == "changed"), Is.EqualTo(200));
        Backend.Check(reopened);
    }

    [Test]
    public void AProgressCallbackCannotWriteOrClose([Values] bool closes)
    {
        using var session = _database.OpenSession();
        var meddles = new Reporter(_ => (closes ? _database.Dispose : (Action)(() => session.Store(new Account())))());

        Assert.That(() => _database.Compact(meddles), Throws.TypeOf<GloException>().With.Message.Contains("progress callback"));

        Assert.That(session.All<Account>(), Is.Empty);
        Backend.Check(_database);
    }

    [Test]
    public void ACommitThatWaitsForCompactCanBeCancelled()
    {
        using var session = _database.OpenSession();
        var account = new Account();
        session.Store(account);
        account.Balance++;
        Task? storing = null;
        _database.Compact(new Reporter(_ =>
        {
            using var cancellation = new CancellationTokenSource();
            var other = new Thread(() => storing ??= session.StoreAsync(account, cancellation.Token).AsTask());
            other.Start();
            other.Join();
            cancellation.Cancel();
            Task.WaitAny(storing!);
        }));

        Assert.That(storing!.IsCanceled);
    }

    [Test]
    public void ACompactThatFillsTheDiskGivesTheRoomBack()
    {
        var disk = new MemoryFolder();
        using var database = GloDatabase.Open(disk, TestObjCreator.Instance, StoreDriver.Deterministic);
        Library.Fill(database, 1000);
        database.Compact();
        long size = disk.Size;
        disk.Capacity = size + 100_000;

        Assert.That(() => database.Compact(), Throws.TypeOf<GloException>().With.Message.Contains("No space left"));

        Assert.That(disk.Size, Is.LessThan(size + 20_000));
        Backend.Check(database);
    }

    [Test]
    public void AWatchThatEndsDuringACommitPinsNothing()
    {
        var disk = new MemoryFolder();
        using var database = GloDatabase.Open(disk, TestObjCreator.Instance, new StoreOptions());
        using var session = database.OpenSession();
        session.Store(new Account());
        var watch = database.OpenSession().All<Account>().Watch(_ => { });
        disk.Before = (operation, _) => (operation == "flush" ? watch : null)?.Dispose();
        session.Store(new Account());

        Assert.That(() => database.Compact(), Throws.Nothing);
    }

    [Test]
    public void CompactNamesASnapshotThatIsInItsWay()
    {
        using var session = _database.OpenSession();
        using var snapshot = session.BeginSnapshot();

        Assert.That(() => _database.Compact(), Throws.TypeOf<GloException>().With.Message.Contains("snapshot"));
        Assert.That(snapshot.All<Album>().AsEnumerable().Count(), Is.EqualTo(300));
    }

    [Test]
    public void CheckFindsAWrongIndexAndReindexMendsIt([Values] bool hasAnEntryTooMany)
    {
        var before = Library.Read(_database);
        var host = (LocalHost)_database.Host;
        var table = host.Schema.Classes.Single(type => type.Name == "Artist").Indexes.First().Table;
        var damage = new Overlay();
        using (var reader = host.Store.OpenReader())
        {
            reader.Pin();
            byte[] key = new TableSet(reader, []).Rows(table).First().Key.ToArray();
            if (hasAnEntryTooMany)
            {
                damage.Insert(table, [.. key[..1], 1, .. key[1..]], []);
            }
            else
            {
                damage.Delete(table, key);
            }
        }

        StoreDriver.Commit(host.Store, damage.ToChangeSet());
        Assert.That(() => _database.Check(), Throws.TypeOf<CorruptDataException>().With.Message.Contains("index"));

        _database.Reindex();

        Backend.Check(_database);
        Assert.That(Library.Read(_database), Is.EqualTo(before));
    }

    [Test]
    public async Task ABackupIsOneCommittedStateWhileAWriterRuns()
    {
        using var session = _database.OpenSession();
        Account from = new() { Balance = 1000 }, to = new();
        session.StoreAll([from, to]);
        var writesAtEachReport = new Reporter(_ =>
        {
            (from.Balance, to.Balance) = (from.Balance - 1, to.Balance + 1);
            session.StoreAll([from, to]);
        });

        await _database.BackupAsync(_folder.File("backup"), writesAtEachReport);

        using var restored = GloDatabase.Open(_folder.File("backup"), TestObjCreator.Instance);
        Assert.That(to.Balance, Is.Positive);
        Assert.That(
            () => restored.OpenSession().Store(to), Throws.TypeOf<GloException>().With.Message.Contains("another database"));
        Assert.That(restored.OpenSession().All<Account>().Select(account => account.Balance), Is.EqualTo((int[])[1000, 0]));
        Assert.That(Library.Read(restored), Is.EqualTo(Library.Read(_database)));
        Backend.Check(restored);
    }

    [Test]
    public void ABackupOverwritesNothing() =>
        Assert.That(() => _database.Backup(_folder.File("db")), Throws.TypeOf<GloException>().With.Message.Contains("not empty"));

    [Test]
    public void APowerCutLeavesAWholeBackupOrNoneAndAWholeOneOnceItHasReturned()
    {
        var (target, random) = (new MemoryFolder(), new Random(1));
        List<MemoryFolder> cuts = [];
        target.Before = (_, _) => cuts.AddRange(Enumerable.Range(0, 4).Select(_ => target.AfterPowerCut(random)));
        _database.Backup(target);
        var expected = Library.Read(_database);

        foreach (var cut in cuts.Where(cut => cut.List().Contains(StoreFiles.DataName))
            .Concat(Enumerable.Range(0, 8).Select(_ => target.AfterPowerCut(random))))
        {
            using var restored = GloDatabase.Open(cut, TestObjCreator.Instance, new StoreOptions());
            Assert.That(Library.Read(restored), Is.EqualTo(expected));
        }
    }

    [Test]
    public void EachOperationReportsProgressAndCanBeCancelledAtAnyReport(
        [Values("Check", "Compact", "Reindex", "Backup")] string name)
    {
        var before = Library.Read(_database);
        Action<IProgress<GloProgress>, CancellationToken> run = name switch
        {
            "Check" => _database.Check,
            "Compact" => _database.Compact,
            "Reindex" => _database.Reindex,
            _ => (progress, token) => _database.Backup(_folder.File(Guid.NewGuid().ToString()), progress, token),
        };
        List<GloProgress> reports = [];
        run(new Reporter(reports.Add), default);
        Assert.That(reports.Where(report => report.Done > report.Total), Is.Empty);
        Assert.That((reports[0].Done, reports[^1].Done), Is.EqualTo((0L, reports[^1].Total)));

        foreach (int stop in (int[])[0, reports.Count / 3, reports.Count / 2, reports.Count * 3 / 4])
        {
            using var cancellation = new CancellationTokenSource();
            int heard = 0;
            var cancels = new Reporter(_ => (heard++ == stop ? cancellation : null)?.Cancel());
            Assert.That(() => run(cancels, cancellation.Token), Throws.InstanceOf<OperationCanceledException>());
            Backend.Check(_database);
        }

        Assert.That(Library.Read(_database), Is.EqualTo(before));
        Assert.That(Directory.GetFiles(_folder.Path, "glo.data*", SearchOption.AllDirectories),
            Has.Length.EqualTo(name == "Backup" ? 2 : 1));
    }
}
