using Glo.Storage;

namespace Glo.Tests.Maintenance;

internal sealed class BusyMaintenanceTests
{
    [Test]
    public async Task WritersReadersAndWatchesLoseNothingWhileEveryOperationRuns()
    {
        var disk = new MemoryFolder();
        using var backups = new TempFolder();
        using var stop = new CancellationTokenSource();
        List<string> library;
        long[] written;
        using (var database = GloDatabase.Open(disk, TestObjCreator.Instance, OnCrampedStore.Options))
        {
            Library.Fill(database, 300);
            library = Library.Read(database);
            var writers = Task.WhenAll(Enumerable.Range(0, 3).Select(_ => Task.Factory.StartNew(
                () => Write(database, stop.Token), default, TaskCreationOptions.LongRunning, TaskScheduler.Default)));
            for (int round = 0; round < 8; round++)
            {
                (round % 2 == 0 ? (Action<IProgress<GloProgress>?, CancellationToken>)database.Compact : database.Reindex)(null,
                    default);
                database.Check();
                database.Backup(backups.File($"{round}"));
            }

            await stop.CancelAsync();
            written = await writers;
        }

        using var reopened = GloDatabase.Open(disk, TestObjCreator.Instance, new StoreOptions());
        using var restored = GloDatabase.Open(backups.File("7"), TestObjCreator.Instance);
        Assert.That(reopened.OpenSession().All<Account>().Select(account => account.Balance), Is.EquivalentTo(written));
        Assert.That(written.Sum(), Is.Positive);
        Assert.That(Library.Read(reopened), Is.EqualTo(library).And.EqualTo(Library.Read(restored)));
        Backend.Check(reopened);
        Backend.Check(restored);
    }

    private static long Write(GloDatabase database, CancellationToken stop)
    {
        using var session = database.OpenSession();
        var account = new Account();
        do
        {
            using var watch = session.All<Account>().Watch(_ => { });
            account.Balance++;
            session.Store(account);
            Assert.That(session.All<Account>().AsUntracked().Get(account.ObjId)!.Balance, Is.EqualTo(account.Balance));
        }
        while (!stop.IsCancellationRequested);
        return account.Balance;
    }
}
