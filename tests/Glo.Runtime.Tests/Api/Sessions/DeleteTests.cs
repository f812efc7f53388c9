using Glo.Model;

namespace Glo.Tests.Sessions;

internal sealed class DeleteTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    [Test]
    public void AChainOfDependentsLoadsAndGoesWithItsOwner()
    {
        var head = Stored(Enumerable.Range(1, 199).Aggregate(new Segment(), (next, _) => new Segment { Next = next }));
        using var other = Database.OpenSession();

        int length = 0;
        for (var segment = other.Get<Segment>(head.ObjId); segment is not null; segment = segment.Next)
        {
            length++;
        }

        Session.Delete(head);
        Assert.That((length, other.All<Segment>().Count()), Is.EqualTo((200, 0)));
    }
    [Test]
    public void AReferencedObjectStaysAndTheErrorNamesItsReferrers()
    {
        var album = Stored(Album.Of("One"));
        Session.Store(new Album { Title = "Two", Artist = album.Artist });

        var error = Assert.Throws<ReferencedObjectException>(() => Session.Delete(album.Artist))!;

        Assert.That(error.Message, Does.StartWith(
            $"Cannot delete Artist {album.Artist.ObjId}: Album.Artist of 2 objects refers to it (first: {album.ObjId})."));
        Assert.That(Committed<Artist>(album.Artist.ObjId), Is.Not.Null);
    }

    [Test]
    public void ADeletedObjectIsGoneAndCannotBeStoredOrReferredTo()
    {
        var artist = Stored(new Artist { Name = "Gone" });

        Assert.That(
            (Session.Delete(artist), Session.Delete(artist), Session.Delete(artist.ObjId)), Is.EqualTo((true, false, false)));
        Assert.That(Session.Get<Artist>(artist.ObjId), Is.Null);
        Assert.That(() => Session.Store(artist), Throws.TypeOf<ObjectDeletedException>());
        Assert.That(() => Session.Refresh(artist), Throws.TypeOf<ObjectDeletedException>());
        Assert.That(() => Session.Store(new Album { Title = "x", Artist = artist }),
            Throws.TypeOf<ObjectDeletedException>().With.Message.Contains("Album.Artist"));
        Assert.That(() => Session.Delete(new Account()), Throws.TypeOf<GloException>().With.Message.Contains("not stored"));
    }

    [Test]
    public void DeletingAnOutdatedInstanceConflictsAndDeletingByIdDoesNot()
    {
        var account = Stored(new Account());
        ChangeElsewhere<Account>(account.ObjId, other => other.Balance = 100);

        Assert.That(() => Session.Delete(account), Throws.TypeOf<ConflictException>());
        Assert.That(Session.Delete(account.ObjId));
    }

    [Test]
    public void ObjectsThatReferOnlyToEachOtherGoTogether()
    {
        Link first = new(), second = new() { Next = first }, lonely = new();
        (first.Next, lonely.Next) = (second, lonely);
        Session.StoreAll([first, lonely]);

        Assert.That(() => Session.Delete(first), Throws.TypeOf<ReferencedObjectException>());
        Session.DeleteAll([first, second]);
        Session.Delete(lonely);
        Assert.That(Session.All<Link>(), Is.Empty);
    }

    [Test]
    public void DependentsAndCascadingReferrersGoWithTheObject()
    {
        var album = Album.Of("One", "a", "b");
        album.Tracks[0].Lyrics = new Lyrics();
        Session.Store(new Review { Album = album });

        Session.Delete(album);

        Assert.That(
            new[] { Session.All<Review>().Count(), Session.All<Track>().Count(), Session.All<Lyrics>().Count() }, Is.All.Zero);
        Assert.That(Session.All<Artist>().Count(), Is.EqualTo(1));
    }

    [Test]
    public void SetNullReachesEveryKindOfMemberInTheDatabaseAndInTheInstance()
    {
        Artist gone = new() { Name = "Gone" }, stays = new() { Name = "Stays" };
        var festival = Stored(new Festival
        {
            LineUp = [gone, stays, gone],
            Stages = { ["main"] = gone, ["tent"] = stays },
            Fees = { [gone] = 1, [stays] = 2 },
            Headliner = gone,
            Slots = [new Slot { Hour = 9, Guest = gone, Host = stays }],
        });

        Session.Delete(gone);

        foreach (var result in (Festival[])[festival, Committed<Festival>(festival.ObjId)!])
        {
            Assert.That(result.LineUp.Select(artist => artist.Name), Is.EqualTo((string[])["Stays"]));
            Assert.That((result.Stages.Keys.Single(), result.Fees.Values.Single(), result.Headliner.HasValue),
                Is.EqualTo(("tent", 2, false)));
            Assert.That((result.Slots[0].Hour, result.Slots[0].Guest, result.Slots[0].Host!.Name),
                Is.EqualTo((9, default(Artist), "Stays")));
        }

        Session.Store(festival);
        Assert.That(Session.GetInfo(festival).Version, Is.EqualTo(2));
        Assert.That(
            () => Session.Delete(stays), Throws.TypeOf<ReferencedObjectException>().With.Message.Contains("Festival.Slots"));
    }

    [Test]
    public void SetNullKeepsTheUnsavedEditsOfAnInstance()
    {
        var review = Stored(new Review { Album = Album.Of("One"), Author = new Artist { Name = "Critic" } });
        (review.Text, review.Album) = ("unsaved", Album.Of("New"));

        Session.Delete(review.Author!);
        Session.Store(review);

        var committed = Committed<Review>(review.ObjId)!;
        Assert.That((committed.Text, committed.Author, committed.Album.Title), Is.EqualTo(("unsaved", default(Artist), "New")));
    }

    [Test]
    public void ARollbackGivesBackTheReferenceThatSetNullTook()
    {
        var critic = new Artist { Name = "Critic" };
        var review = Stored(new Review { Album = Album.Of("One"), Author = critic });
        using (Session.BeginTransaction())
        {
            Session.Delete(critic);
            Assert.That(review.Author, Is.Null);
        }

        Assert.That(review.Author, Is.SameAs(critic));
        review.Text = "still storable";
        Session.Store(review);
    }

    [Test]
    public void ADependentThatItsOwnerLetsGoIsDeletedAtTheCommit()
    {
        var album = Stored(Album.Of("One", "a", "b"));
        var festival = Stored(new Festival { Slots = [new Slot { Script = new Lyrics(), Host = album.Artist }] });
        using var transaction = Session.BeginTransaction();
        album.Tracks.RemoveAt(0);
        festival.Slots.Clear();
        Session.StoreAll([album, festival]);
        Assert.That(Session.All<Track>().Count(), Is.EqualTo(2));

        transaction.Commit();

        Assert.That(Session.All<Track>().Single().Name, Is.EqualTo("b"));
        Assert.That((Session.All<Lyrics>().Count(), Session.All<Artist>().Count()), Is.EqualTo((0, 1)));
    }

    [Test]
    public void ADependentMovesBetweenOwnersInEitherOrder([Values] bool adoptsFirst, [Values] bool deletesOldOwner)
    {
        Album from = Stored(Album.Of("From", "moved")), to = Stored(Album.Of("To"));
        var track = from.Tracks[0];
        using var transaction = Session.BeginTransaction();
        to.Tracks.Add(track);
        from.Tracks.Clear();
        if (adoptsFirst)
        {
            Session.Store(to);
        }

        if (!(adoptsFirst && deletesOldOwner))
        {
            Session.Store(from);
        }

        _ = deletesOldOwner && Session.Delete(from);
        Session.Store(to);
        transaction.Commit();

        Assert.That(Committed<Album>(to.ObjId)!.Tracks.Single().ObjId, Is.EqualTo(track.ObjId));
    }

    [Test]
    public void ADependentHasOneOwner()
    {
        Album first = Stored(Album.Of("First", "shared")), second = Album.Of("Second");
        second.Tracks.Add(first.Tracks[0]);

        Assert.That(() => Session.Store(second), Throws.TypeOf<GloException>().With.Message.Contains("may have one owner"));
        Assert.That(second.ObjId.IsEmpty);
        Assert.That(() => Session.Delete(first.Tracks[0]),
            Throws.TypeOf<ReferencedObjectException>().With.Message.Contains("Remove it from its owner"));
    }

    [Test]
    public void ALoopVisitsItsMembersOnceEvenIfItDeletesAndStores()
    {
        var album = Stored(Album.Of("One"));
        Session.StoreAll(Enumerable.Range(0, 600)
            .Select(i => new Review { Album = album, Text = $"{i}", Author = new Artist { Name = $"{i}" } }));
        Reopen();

        var visited = new List<string>();
        foreach (var review in Session.All<Review>())
        {
            visited.Add(review.Text + review.Album.Title);
            Session.Delete(review.Album);
            Session.Store(new Review { Album = Album.Of($"New {visited.Count}") });
        }

        Assert.That(visited, Is.EqualTo(Enumerable.Range(0, 600).Select(i => $"{i}One")));
    }

    [Test]
    public void ARollbackUndoesSetNullAndKeepsTheProgramsEdits([Values] bool deletesFirst)
    {
        Artist gone = new() { Name = "Gone" }, other = new() { Name = "Other" };
        var festival = Stored(new Festival { LineUp = [gone, other], Headliner = gone });
        var slots = festival.Slots;
        using (Session.BeginTransaction())
        {
            _ = deletesFirst && Session.Delete(gone);
            slots.Add(new Slot { Hour = 9 });
            Session.Store(festival);
            Session.Delete(gone);
            festival.Headliner = other;
        }

        Session.Store(festival);

        var committed = Committed<Festival>(festival.ObjId)!;
        Assert.That(
            (committed.LineUp.Count, committed.Headliner.ObjId, committed.Slots.Single().Hour), Is.EqualTo((2, other.ObjId, 9)));
    }

    [Test]
    public void ADependentCanBeReplacedByOneWithItsUniqueKey()
    {
        var invoice = Stored(new Invoice { Lines = { new InvoiceLine { Code = "A" } } });
        InvoiceLine old = invoice.Lines[0], replacement = new() { Code = "A" };
        invoice.Lines[0] = replacement;
        using (var transaction = Session.BeginTransaction())
        {
            Session.StoreAll([invoice]);
            Session.Store(new Invoice { Lines = { old } });
            Assert.That(transaction.Commit, Throws.TypeOf<UniqueViolationException>());
        }

        Session.Store(invoice);

        Assert.That(Session.All<InvoiceLine>().Single(), Is.SameAs(replacement));
    }

    [Test]
    public async Task ADeleteNeverOverwritesAReferrerThatAnotherSessionIsChanging()
    {
        var festival = Stored(new Festival());
        for (int round = 1; round <= Steps(150); round++)
        {
            var artist = new Artist { Name = $"{round}" };
            festival.Slots = [new Slot { Host = artist }];
            await Session.StoreAsync(festival);
            var deleting = Task.Run(() =>
            {
                using var other = Database.OpenSession();
                while (!Succeeds(() => other.Delete(artist.ObjId)))
                {
                }
            });
            foreach (int hour in (int[])[0, round])
            {
                festival.Slots = [new Slot { Hour = hour }];
                await Session.StoreAsync(festival);
            }

            await deleting;
            Assert.That(Session.All<Festival>().AsUntracked().Single().Slots[0].Hour, Is.EqualTo(round));
        }

        static bool Succeeds(Func<bool> delete)
        {
            try
            {
                return delete();
            }
            catch (ReferencedObjectException)
            {
                return false;
            }
        }
    }
}
