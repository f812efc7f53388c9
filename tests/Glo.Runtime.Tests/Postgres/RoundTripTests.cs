using Glo.Model;

namespace Glo.Tests.Postgres;

internal sealed class RoundTripTests : PostgresFixture
{
    private StatementProxy Network => field ??= Own(new StatementProxy(ServerPort));

    [Test]
    public void AnUncontendedStoreTakesOne([Values("insert", "update", "reference", "graph", "collection")] string work)
    {
        var known = Artists("known", 9);
        Open().OpenSession().StoreAll(known);
        using var session = Open(Network.Settings).OpenSession();

        // The heartbeat shares the network, so the least count is the store's.
        int least = known.Min(stored =>
        {
            var artist = session.Get<Artist>(stored.ObjId)!;
            artist.Name += work == "update" ? " renamed" : "";
            return Trips(() => session.Store(work switch
            {
                "insert" => new Artist { Name = $"after {artist.Name}" },
                "update" => artist,
                "reference" => new Album { Title = "a", Artist = artist },
                "graph" => Album.Of(artist.Name, "one", "two"),
                _ => new Playlist { Favourites = { artist } },
            }));
        });
        Assert.That(least, Is.EqualTo(1));
        Open().Check();
    }

    [Test]
    public async Task ManyWaitersForOneObjectTakeAFewEach([Values] bool holdOtherLocks)
    {
        const int Waiters = 60;
        var database = Open(Network.Settings, new GloOptions { LockTimeout = TimeSpan.FromMinutes(1) });
        List<Account> accounts = [.. Enumerable.Range(0, Waiters + 1).Select(_ => new Account())];
        using var first = database.OpenSession();
        await first.StoreAllAsync(accounts);
        var held = await first.LockAsync(accounts[0], LockMode.WriteVsWrite);
        var waiters = accounts.Skip(1).Select(AddOneAsync).ToList();
        Eventually.Holds(() => (long)Schema.Ask("select count(*) from glo_waits")! >= (holdOtherLocks ? Waiters : 1));

        int before = Network.RoundTrips;
        await held.DisposeAsync();
        await Task.WhenAll(waiters);

        Assert.That(Network.RoundTrips - before, Is.LessThan(30 * Waiters));
        Assert.That((await first.GetAsync<Account>(accounts[0].ObjId))!.Balance, Is.EqualTo(Waiters));

        async Task AddOneAsync(Account own)
        {
            await using var session = database.OpenSession();
            await using var other = holdOtherLocks ? await session.LockAsync(own, LockMode.ReadVsWrite) : null;
            var shared = (await session.GetAsync<Account>(accounts[0].ObjId))!;
            await using var turn = await session.LockAsync(shared, LockMode.WriteVsWrite);
            shared.Balance++;
            await session.StoreAsync(shared);
        }
    }

    [Test]
    public void AFilterWithoutAnIndexTakesAFew()
    {
        Open().OpenSession().StoreAll(Enumerable.Range(0, 50_000).Select(i => new Account { Balance = i % 100 }));
        var accounts = Open(Network.Settings).OpenSession().All<Account>().AsUntracked().Where(account => account.Balance == 7);

        Assert.That(Least(() => Assert.That(accounts.ToList(), Has.Count.EqualTo(500))), Is.AtMost(4));
        Assert.That(Least(() => Assert.That(accounts.AsEnumerable().Count(), Is.EqualTo(500))), Is.AtMost(7));
        Assert.That(accounts.Reverse().Select(account => account.ObjId), Is.Ordered.Descending.And.Exactly(500).Items);

        int Least(Action work) => Enumerable.Range(0, 3).Min(_ => Trips(work));
    }

    [Test]
    public void AQueryThatStartsFromManyTargetsTakesAFew()
    {
        Open().OpenSession().StoreAll(Artists("artist", 300)
            .SelectMany(artist => Enumerable.Range(0, 10), (artist, i) => new Album { Title = $"{i}", Artist = artist }));
        var albums = Open(Network.Settings).OpenSession().Query<Album>().Where(album => album.Artist.Name.Contains('1'));

        Assert.That(Enumerable.Range(0, 3)
            .Min(_ => Trips(() => Assert.That(albums.Sum(album => album.Title.Length), Is.GreaterThan(1000)))),
            Is.AtMost(20));
    }

    [Test]
    public void AScanThatMeetsLargeRecordsFetchesThemInParts()
    {
        string text = new('x', 200_000);
        using var session = Open().OpenSession();
        session.StoreAll(Enumerable.Range(0, 500).Select(i => new Lyrics { Text = i is >= 300 and < 400 ? text : "" }));
        var lyrics = Open(Network.Settings).OpenSession().All<Lyrics>().AsUntracked();

        Assert.That(Trips(() => Assert.That(lyrics.ToList().Select(each => each.ObjId), Is.Unique.And.Exactly(500).Items)),
            Is.AtLeast(4));
    }

    private int Trips(Action work)
    {
        int before = Network.RoundTrips;
        work();
        return Network.RoundTrips - before;
    }
}
