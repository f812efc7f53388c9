using Glo.Common;
using Glo.Storage;
using Glo.Tests.Trees;
using Microsoft.Extensions.Time.Testing;
using static Glo.Tests.Storage.StoreDriver;

namespace Glo.Tests.Storage;

internal sealed class HousekeepingTests
{
    [Test]
    public void ALoneCommitIsCheckpointedInTimeAndAHeldStateIsLogged()
    {
        var (time, folder) = (new FakeTimeProvider(), new MemoryFolder());
        using var log = new RecordingLogger();
        using var database = GloDatabase.Open(
            folder, TestObjCreator.Instance, new StoreOptions(), new GloOptions { TimeProvider = time, LoggerFactory = log });
        using var session = database.OpenSession();
        using var snapshot = session.BeginSnapshot();
        session.Store(new Account());
        int dataWrites = 0;
        folder.Before = (_, file) => Interlocked.Add(ref dataWrites, file == StoreFiles.DataName ? 1 : 0);

        for (int minute = 0; minute < 1_000_000 && (log.Messages.IsEmpty || Volatile.Read(ref dataWrites) == 0); minute++)
        {
            time.Advance(TimeSpan.FromMinutes(1));
            Thread.Yield();
        }

        Assert.That(dataWrites, Is.GreaterThan(0));
        Assert.That(log.Messages.Take(), Does.Contain("has been open for over 5 minutes"));
    }

    [Test]
    public void AFeedThatIsNotReadDropsItsCommitsAndKeepsThePagesOfTheRest()
    {
        var random = new Random(1);
        var rows = new RandomRows(random, KeyShape.Short);
        using var store = EmbeddedStore.Open(new MemoryFolder(), Deterministic with { FeedCommits = 30 });
        store.Feed.Start(() => { });
        var states = Enumerable.Range(0, 50).Select(_ =>
        {
            Commit(store, RandomChanges(rows, random, 100, growth: 70));
            return rows.Model.ToList();
        }).ToList();

        Assert.That(store.Feed.Take(), Has.Property("Changes").Null.And.Property("Commit").EqualTo(31));
        for (int commit = 32; commit <= 50; commit++)
        {
            RandomRows.AssertSame(
                Scan(store.Feed.Take()!.Before, KeyRange.All, ScanWindow.All), states[commit - 2]);
        }

        Assert.That(store.Feed.Take(), Is.Null);
    }
}
