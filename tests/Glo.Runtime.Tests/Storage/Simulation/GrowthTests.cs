using Glo.Storage;
using Microsoft.Extensions.Time.Testing;

namespace Glo.Tests.Simulation;

internal sealed class GrowthTests
{
    [Test]
    public void AMillionUpdatesOfAThousandObjectsLeaveTheFilesSmall()
    {
        var folder = new MemoryFolder();
        var options = new StoreOptions { CheckpointLogBytes = 256 * 1024, CheckpointsInBackground = false };

        // A record's size depends on the time since it was made, and decides in which round the log doubles for the last time.
        var fixedClock = new GloOptions { TimeProvider = new FakeTimeProvider() };
        using var database = GloDatabase.Open(folder, TestObjCreator.Instance, options, fixedClock);
        using var session = database.OpenSession();
        Account[] accounts = [.. Enumerable.Range(0, 1000).Select(_ => new Account())];
        List<long> sizes = [];
        for (int round = 1; round <= 1000; round++)
        {
            Array.ForEach(accounts, account => account.Balance = round);
            session.StoreAll(accounts);
            sizes.Add(folder.Size);
        }

        Assert.That(sizes[^1], Is.LessThan(3_000_000).And.LessThan(1.1 * sizes[100]));
        Assert.That(database.OpenSession().All<Account>().Sum(account => account.Balance), Is.EqualTo(1_000_000));
    }

    [Test]
    public void ATransactionPastItsLimitIsRefusedAndStaysUsable()
    {
        var options = new GloOptions { TransactionLimit = 100_000 };
        using var database = GloDatabase.Open(new MemoryFolder(), DiaryOneObjCreator.Instance, new StoreOptions(), options);
        using var session = database.OpenSession();
        using var transaction = session.BeginTransaction();
        session.Store(new Diary.First { Key = 1, Text = new string('x', 60_000) });

        Assert.That(
            () => session.Store(new Diary.First { Key = 2, Text = new string('x', 60_000) }),
            Throws.TypeOf<LimitExceededException>().With.Message.Contains("TransactionLimit"));

        session.Store(new Diary.First { Key = 3 });
        transaction.Commit();
        Assert.That(session.All<Diary.First>().Select(note => note.Key), Is.EqualTo((int[])[1, 3]));
    }
}
