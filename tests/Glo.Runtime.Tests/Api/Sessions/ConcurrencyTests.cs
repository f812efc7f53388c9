using Microsoft.Extensions.Time.Testing;

namespace Glo.Tests.Sessions;

internal sealed class ConcurrencyTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    [Test]
    public void AStoreWaitsForTheHolderAndTimesOutWithItsName()
    {
        var time = new FakeTimeProvider();
        Reopen(new GloOptions { TimeProvider = time });
        var account = Stored(new Account());
        using var holder = Holding(account.ObjId, "billing");

        account.Balance = 2;
        var waiting = Database.Waiting(Session.StoreAsync(account).AsTask());
        Assert.That(
            () => Session.All<Account>().Count(), Throws.TypeOf<GloException>().With.Message.Contains("middle of another call"));
        time.Advance(TimeSpan.FromSeconds(10));

        Assert.That(() => waiting, Throws.TypeOf<LockException>()
            .With.Message.Contains($"Account {account.ObjId} as WriteVsWrite: session 'billing' holds"));
    }

    [Test]
    public async Task AWaitEndsWithTheHoldersRollbackOrWithItsToken()
    {
        var account = Stored(new Account());
        var holder = Holding(account.ObjId, "holder");
        account.Balance = 2;
        using var cancellation = new CancellationTokenSource();

        var cancelled = Database.Waiting(Session.StoreAsync(account, cancellation.Token).AsTask());
        await cancellation.CancelAsync();
        Assert.That(() => cancelled, Throws.InstanceOf<OperationCanceledException>());

        var waiting = Database.Waiting(Session.StoreAsync(account).AsTask());
        Assert.That(waiting.IsCompleted, Is.False);
        await holder.DisposeAsync();
        await waiting;
        Assert.That(Committed<Account>(account.ObjId)!.Balance, Is.EqualTo(2));
    }

    [Test]
    public async Task ADeadlockThrowsAtOnceInTheSessionThatClosesIt()
    {
        ObjId first = Stored(new Account()).ObjId, second = Stored(new Account()).ObjId;
        GloSession a = Holding(first, "a"), b = Holding(second, "b");

        var waiting = Database.Waiting(a.DeleteAsync(second).AsTask());
        Assert.That(Assert.Throws<LockException>(() => b.Delete(first))!.IsDeadlock);
        await b.DisposeAsync();

        Assert.That(await waiting);
    }

    [Test]
    public void ANewReferenceKeepsItsTargetFromBeingDeleted()
    {
        var artist = Stored(new Artist { Name = "Wanted" });
        using var transaction = Session.BeginTransaction();
        Session.Store(new Album { Title = "x", Artist = artist });

        var deleting = Database.Waiting(Database.OpenSession().DeleteAsync(artist.ObjId).AsTask());
        Assert.That(deleting.IsCompleted, Is.False);
        transaction.Commit();

        Assert.That(() => deleting, Throws.TypeOf<ReferencedObjectException>());
    }

    [Test]
    public void ClosingASessionEndsItsWait()
    {
        var id = Stored(new Account()).ObjId;
        using var holder = Holding(id, "holder");
        var waiting = Database.Waiting(Session.DeleteAsync(id).AsTask());

        Session.Dispose();

        Assert.That(() => waiting, Throws.TypeOf<GloException>().With.Message.Contains("closed"));
    }

    [Test]
    public async Task RacingSessionsNeverShareAKeyOrLeaveAReferenceDangling()
    {
        int stored = 0;
        await Task.WhenAll(Enumerable.Range(0, 6).Select(seed => Task.Run(async () =>
        {
            var random = new Random(seed);
            await using var session = Database.OpenSession();
            for (int step = 0; step < 150; step++)
            {
                try
                {
                    string name = $"{random.Next(5)}";
                    var artist = await session.All<Artist>().ByName.FindAsync(name);
                    if (artist is not null && random.Next(2) == 0)
                    {
                        await session.DeleteAllAsync([artist, .. session.All<Album>().ByArtist.EqualTo(artist)]);
                        continue;
                    }

                    await session.StoreAsync(new Album { Title = name, Artist = artist ?? new Artist { Name = name } });
                    Interlocked.Increment(ref stored);
                }
                catch (GloException exception)
                    when (exception is UniqueViolationException or ReferencedObjectException or ObjectDeletedException)
                {
                }
            }
        })));

        Assert.That(stored, Is.GreaterThan(20));
        Assert.That(Session.All<Artist>().Select(artist => artist.Name), Is.Unique);
        Assert.That(Session.All<Album>().AsEnumerable().All(album => album.Artist.Name == album.Title));
    }

    /// <summary>A session whose open transaction has changed an account.</summary>
    private GloSession Holding(ObjId id, string name)
    {
        var session = Database.OpenSession(name);
        _ = session.BeginTransaction();
        var account = session.Get<Account>(id)!;
        account.Balance++;
        session.Store(account);
        return session;
    }
}
