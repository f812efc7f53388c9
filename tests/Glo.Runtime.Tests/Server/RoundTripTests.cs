using System.Collections.Concurrent;
using System.Diagnostics;
using Glo.Linq;

namespace Glo.Tests.Server;

/// <summary>Counts a call's requests by the server's spans within the test's trace.</summary>
internal sealed class RoundTripTests : ServerFixture
{
    [Test]
    public void AGraphOrAPageTakesOneRoundTrip()
    {
        var database = Connect(Start());
        var chain = Enumerable.Range(0, 3000)
            .Aggregate(default(Link), (next, number) => new Link { Number = number, Next = next })!;
        List<Album> albums = [.. Enumerable.Range(0, 300).Select(i => Album.Of($"{i}", "a", "b"))];
        albums.ForEach(album => album.Tracks[0].Lyrics = new Lyrics());
        database.OpenSession().StoreAll([chain, .. albums]);
        using var session = database.OpenSession();

        Assert.That(RequestsOf(() => session.Get<Link>(chain.ObjId)), Is.EqualTo((string[])["get"]));
        Assert.That(RequestsOf(() => session.All<Album>().AsUntracked().Take(200).ToList()), Is.EqualTo((string[])["query"]));
        Assert.That(RequestsOf(() => session.All<Album>().ToList()), Is.EqualTo((string[])["query", "query"]));
        Assert.That(RequestsOf(() => session.All<Artist>().ByName.Find("Artist of 7")), Is.EqualTo((string[])["find"]));
        Assert.That(
            RequestsOf(() => session.All<Album>().Count(album => album.Artist.Fans == 0)), Is.EqualTo((string[])["query"]));
        Assert.That(RequestsOf(() => session.Store(Album.Of("new", "a", "b"))), Is.EqualTo((string[])["store"]));
    }

    [Test]
    public void AReportOrABulkChangeTakesOneAndAnIncludeAFew()
    {
        var database = Connect(Start());
        database.OpenSession()
            .StoreAll(Enumerable.Range(0, 200).Select(i => new Playlist { Queue = { new Track { Name = $"{i}" } } }));
        using var session = database.OpenSession();
        var tracks = session.Query<Track>();

        Assert.That(RequestsOf(() => tracks.GroupBy(track => track.Name.Length).Select(group => group.Count()).ToList()),
            Is.EqualTo((string[])["query"]));
        Assert.That(RequestsOf(() => tracks.ExecuteUpdate(set => set.SetProperty(track => track.Name, "x"))),
            Is.EqualTo((string[])["update"]));
        Assert.That(
            RequestsOf(() => session.All<Playlist>().Include(list => list.Queue).ToList().Sum(list => list.Queue[0].Name.Length)),
            Is.EqualTo((string[])["query", "load", "load"]));
    }

    [Test]
    public void PagesThatReachMoreThanTheServerSendsAheadAreLoadedWhole()
    {
        var database = Connect(Start());
        string[] tracks = [.. Enumerable.Repeat("track", 70)];
        database.OpenSession().StoreAll(Enumerable.Range(0, 300).Select(i => Album.Of($"{i}", tracks)));

        Assert.That(database.OpenSession().All<Album>().ToList().Sum(album => album.Tracks.Count(track => track.Name == "track")),
            Is.EqualTo(21_000));
    }

    [Test]
    public void LoadedObjectsThatReferToEachOtherAreCheckedWithoutAnotherRoundTrip()
    {
        var database = Connect(Start());
        using var session = database.OpenSession();
        Link last = new(), first = new() { Next = last };
        session.Store(first);
        database.OpenSession().Store(new Account());

        Assert.That(RequestsOf(() => session.All<Link>().ToList()), Is.EqualTo((string[])["query"]));
        GC.KeepAlive(first);
    }

    private static List<string> RequestsOf(Func<object?> call) => RequestsOf(() => { _ = call(); });

    private static List<string> RequestsOf(Action call)
    {
        using var trace = new Activity("test").Start();
        var requests = new ConcurrentQueue<string>();
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "Glo.Server",
            Sample = (ref span) => span.TraceId == trace.TraceId ? ActivitySamplingResult.AllData : ActivitySamplingResult.None,
            ActivityStarted = span => requests.Enqueue(span.TraceId == trace.TraceId ? span.OperationName : ""),
        };
        ActivitySource.AddActivityListener(listener);
        call();
        return [.. requests.Where(name => name != "")];
    }
}
