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
