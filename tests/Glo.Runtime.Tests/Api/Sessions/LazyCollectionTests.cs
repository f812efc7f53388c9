using Glo.Model;

namespace Glo.Tests.Sessions;

internal sealed class LazyCollectionTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    [Test]
    public void ListAndSetAgreeWithAListUnderRandomEdits([Range(1, 3)] int seed)
    {
        var random = new Random(seed);
        Session.StoreAll(
            Enumerable.Range(0, 12).SelectMany(i => (object[])[new Track { Name = $"{i}" }, new Artist { Name = $"{i}" }]));
        var playlist = Stored(new Playlist());
        List<string> queue = [], favourites = [];
        for (int step = 0; step < Steps(400); step++)
        {
            var (track, artist) =
                (Session.All<Track>().Skip(random.Next(12)).First(), Session.All<Artist>().Skip(random.Next(12)).First());
            int index = random.Next(queue.Count);
            switch (random.Next(12))
            {
                case < 4:
                    playlist.Queue.Add(track);
                    queue.Add(track.Name);
                    Assert.That(playlist.Favourites.Add(artist), Is.EqualTo(!favourites.Contains(artist.Name)));
                    favourites = [.. favourites.Union([artist.Name])];
                    break;
                case 4:
                    playlist.Queue.Insert(index, track);
                    queue.Insert(index, track.Name);
                    break;
                case 5:
                    Assert.That((playlist.Queue.Remove(track), playlist.Favourites.Remove(artist)),
                        Is.EqualTo((queue.Remove(track.Name), favourites.Remove(artist.Name))));
                    break;
                case 6 when queue.Count > 0:
                    (playlist.Queue[index], queue[index]) = (track, track.Name);
                    break;
                case 7 or 8:
                    using (Session.BeginTransaction())
                    {
                        Session.Store(playlist);
                    }

                    break;
                default:
                    Session.Store(playlist);
                    playlist = Session.All<Playlist>().AsUntracked().Single();
                    var committed = Committed<Playlist>(playlist.ObjId)!;
                    Assert.That(committed.Queue.Select(entry => entry.Name), Is.EqualTo(queue));
                    Assert.That(committed.Favourites.Select(entry => entry.Name), Is.EqualTo(favourites));
                    break;
            }

            Assert.That((playlist.Queue.Count, playlist.Favourites.Count), Is.EqualTo((queue.Count, favourites.Count)));
            Assert.That(playlist.Queue.Contains(track), Is.EqualTo(queue.Contains(track.Name)));
        }
    }

    [Test]
    public void AppendingReadsNoneOfTheEntries()
    {
        var id = Stored(new Playlist { Queue = [.. Enumerable.Range(0, 1000).Select(i => new Track { Name = $"{i}" })] }).ObjId;
        Reopen();
        var playlist = Session.Get<Playlist>(id)!;

        playlist.Queue.Add(new Track { Name = "last" });
        playlist.Favourites.Add(new Artist { Name = "new" });
        Session.Store(playlist);

        Assert.That((playlist.Queue.Count, playlist.Favourites.Count), Is.EqualTo((1001, 1)));
        Assert.That((playlist.Queue.Entries.AreIdsLoaded, playlist.Favourites.Entries.AreIdsLoaded), Is.EqualTo((false, false)));
        Assert.That((playlist.Queue[500].Name, playlist.Queue[^1].Name), Is.EqualTo(("500", "last")));
    }

    [Test]
    public void TwoSessionsThatAppendConflict()
    {
        var playlist = Stored(new Playlist());
        ChangeElsewhere<Playlist>(playlist.ObjId, other => other.Queue.Add(new Track { Name = "theirs" }));
        playlist.Queue.Add(new Track { Name = "mine" });

        Assert.That(() => Session.Store(playlist), Throws.TypeOf<ConflictException>());
    }

    [Test]
    public void EntriesObeyTheirDeleteRulesAndAreIndexed()
    {
        Track gone = new() { Name = "gone" }, stays = new() { Name = "stays" };
        var artist = new Artist { Name = "Held" };
        var playlist = Stored(new Playlist { Queue = [gone, stays, gone], Favourites = { artist }, Notes = { new Lyrics() } });
        Assert.That(Session.All<Playlist>().ByQueue.EqualTo(gone), Is.EqualTo((Playlist[])[playlist]));

        Session.Delete(gone);
        Assert.That(playlist.Queue, Is.EqualTo((Track[])[stays]));
        Assert.That(Committed<Playlist>(playlist.ObjId)!.Queue.Single().Name, Is.EqualTo("stays"));
        Assert.That(() => Session.Delete(artist), Throws.TypeOf<ReferencedObjectException>());

        Session.Delete(playlist);
        Assert.That(Session.All<Lyrics>(), Is.Empty);
    }

    [Test]
    public void AShallowStoreCoversDependentEntriesHoweverTheyWereLoaded()
    {
        var id = Stored(new Playlist { Notes = { new Lyrics(), new Lyrics(), new Lyrics() } }).ObjId;
        Reopen();
        var note = Session.All<Lyrics>().Skip(1).Take(1).Single();
        note.Text = "edited";

        Session.Store(Session.Get<Playlist>(id)!);

        Assert.That(Committed<Lyrics>(note.ObjId)!.Text, Is.EqualTo("edited"));
    }

    [Test]
    public void AListCanBeGivenToAnotherOwnerOrSetToNull()
    {
        var id = Stored(new Playlist { Queue = [new Track { Name = "a" }] }).ObjId;
        Reopen();
        var first = Session.Get<Playlist>(id)!;
        var second = new Playlist { Queue = first.Queue };
        first.Queue = null!;

        Session.StoreAll([first, second]);

        Assert.That(Committed<Playlist>(id)!.Queue, Is.Null);
        Assert.That(Committed<Playlist>(second.ObjId)!.Queue.Single().Name, Is.EqualTo("a"));
    }

    [Test]
    public void ACollectionWhoseEntriesAreGoneIsRefusedRatherThanStoredEmpty()
    {
        var id = Stored(new Playlist { Queue = [new Track { Name = "a" }] }).ObjId;
        Reopen();
        var playlist = Session.Get<Playlist>(id)!;
        var displaced = playlist.Queue;
        playlist.Queue = [];
        Session.Store(playlist);

        playlist.Queue = displaced;
        Assert.That(
            () => Session.Store(playlist), Throws.TypeOf<GloException>().With.Message.Contains("entries of this one are gone"));
        Assert.That(() => Session.Store(new Playlist { Queue = displaced }),
            Throws.TypeOf<GloException>().With.Message.Contains("entries of this one are gone"));

        var deleted = Session.All<Playlist>().AsUntracked().Single();
        Session.Delete(deleted);
        Assert.That(() => Session.StoreAsNew(deleted), Throws.TypeOf<ObjectDeletedException>());
    }

    [Test]
    public void WhatWasReadOrDroppedInATransactionIsRightAfterItsRollback([Values] bool rewrites)
    {
        var id = Stored(new Playlist { Queue = [new Track { Name = "a" }, new Track { Name = "b" }] }).ObjId;
        Reopen();
        var playlist = Session.Get<Playlist>(id)!;
        using (Session.BeginTransaction())
        {
            playlist.Queue.Add(new Track { Name = "c" });
            Session.Store(playlist);
            if (rewrites)
            {
                playlist.Queue.RemoveAt(0);
            }
            else
            {
                Session.Delete(playlist.Queue[0]);
            }

            playlist.Queue.Add(new Track { Name = "d" });
            Session.Store(playlist);
            Assert.That(string.Concat(playlist.Queue.Take(1).Select(track => track.Name)), Is.EqualTo("b"));
        }

        Session.Store(playlist);

        foreach (var queue in (OnDemandList<Track>[])[playlist.Queue, Committed<Playlist>(id)!.Queue])
        {
            Assert.That(string.Concat(queue.Select(track => track.Name)), Is.EqualTo(rewrites ? "bcd" : "abcd"));
        }
    }
}
