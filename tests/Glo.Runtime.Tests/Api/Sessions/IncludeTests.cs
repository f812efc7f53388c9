using Glo.Linq;

namespace Glo.Tests.Sessions;

internal sealed class IncludeTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    [Test]
    public async Task IncludedMembersOutliveTheSession([Values] bool isTracked)
    {
        Album first = Album.Of("First"), second = Album.Of("Second"), third = Album.Of("Third", "a", "b");
        (first.Sequel, second.Sequel) = (second, third);
        Session.StoreAll([first, new Playlist { Queue = { third.Tracks[1], third.Tracks[0] }, Favourites = { first.Artist } }]);
        var session = Database.OpenSession();
        var (albums, playlists) = (session.All<Album>(), session.Query<Playlist>());

        Album[] loaded = [.. (isTracked ? albums : albums.AsUntracked()).Include(album => album.Sequel.Value!.Sequel)];
        var playlist = await (isTracked ? playlists : playlists.AsUntracked()).Include(list => list.Queue).SingleAsync();
        session.Dispose();

        Assert.That(loaded[0].Sequel.Value!.Sequel.Value!.Title, Is.EqualTo("Third"));
        Assert.That(playlist.Queue.Select(track => track.Name), Is.EqualTo((string[])["b", "a"]));
        Assert.That(() => playlist.Favourites.Count, Throws.TypeOf<GloException>());
    }

    [Test]
    public void APathGoesThroughCollectionsAndPlainMembers()
    {
        var album = Album.Of("First");
        album.Sequel = Album.Of("Second");
        Session.StoreAll([new Review { Album = album }, new Playlist { Queue = { new Track { Name = "a", Lyrics = new() } } }]);
        var session = Database.OpenSession();

        var review = session.Query<Review>().Include(review => review.Album.Sequel).Include(review => review.Author).First();
        var playlist = session.All<Playlist>().Include(list => list.Queue.Select(track => track.Lyrics)).First();
        var selected = session.Query<Review>().AsUntracked().Select(review => review.Album).Include(album => album.Sequel)
            .ToList();
        session.Dispose();

        Assert.That(
            (review.Album.Sequel.IsLoaded, selected[0].Sequel.IsLoaded, playlist.Queue[0].Name), Is.EqualTo((true, true, "a")));
    }

    [Test]
    public void UnsavedEntriesStayAndAFilterIsRefused()
    {
        Database.OpenSession().Store(new Playlist { Queue = { new Track { Name = "stored" } } });
        var playlists = Session.All<Playlist>();
        playlists.Single().Queue.Add(new Track { Name = "new" });

        Assert.That(playlists.Include(list => list.Queue).Single()
            .Queue.Select(track => track.Name), Is.EqualTo((string[])["stored", "new"]));
        Assert.That(Session.SaveChanges(), Is.EqualTo(2));
        Assert.That(() =>
            playlists.Include(list => list.Queue.Where(track => track.Name == "")), Throws.TypeOf<QueryException>());
    }
}
