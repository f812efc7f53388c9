using Glo.Model;

namespace Glo.Tests.Postgres;

/// <summary>A store that holds no claims is stopped just before its commit, and a rival meets it there.</summary>
internal sealed class OptimisticStoreTests : PostgresFixture
{
    [Test]
    public async Task ItsRivalForAKeyIsRefused([Values] bool inTransaction)
    {
        using GloSession first = Ready(), second = Ready();

        var rival = await RaceAsync(first, new Artist { Name = "both" }, second, inTransaction,
            () => second.StoreAsync(new Artist { Name = "BOTH" }).AsTask());
        await Assert.ThatAsync(() => rival, Fails<UniqueViolationException>("already belongs"));
    }

    [Test]
    public async Task ItsRivalForAnObjectHasAConflict([Values] bool inTransaction)
    {
        using GloSession first = Ready(), second = Ready();
        Account own = first.All<Account>().First(), theirs = second.Get<Account>(own.ObjId)!;
        (own.Balance, theirs.Balance) = (1, 2);

        var rival = await RaceAsync(first, own, second, inTransaction, () => second.StoreAsync(theirs).AsTask());
        await Assert.ThatAsync(() => rival, Throws.TypeOf<ConflictException>());
    }

    [Test]
    public async Task WhatItRefersToCannotBeDeleted()
    {
        using GloSession first = Ready(), second = Ready();
        var artist = new Artist { Name = "target" };
        await first.StoreAsync(artist);

        var rival = await RaceAsync(first, new Album { Title = "a", Artist = artist }, second, inTransaction: false,
            () => second.DeleteAsync(artist.ObjId).AsTask());
        await Assert.ThatAsync(() => rival, Throws.TypeOf<ReferencedObjectException>());
    }

    [Test]
    public void AnOutdatedMemoryOfARowDecidesNothing()
    {
        using GloSession session = Ready(), other = Ready();
        var own = session.All<Account>().First();
        var theirs = other.Get<Account>(own.ObjId)!;
        theirs.Balance = 1;
        other.Store(theirs);

        own.Balance = 2;
        Assert.That(() => session.Store(own), Throws.TypeOf<ConflictException>());

        // An instance that is newer than what its process remembers.
        theirs.Balance = 3;
        other.Store(theirs);
        theirs.Balance = 4;
        session.Store(theirs);
        Assert.That(Open().OpenSession().Get<Account>(own.ObjId)!.Balance, Is.EqualTo(4));
    }

    [Test]
    public void ALargeReservationIsRuledOutWithoutReadingIt()
    {
        using GloSession holder = Ready(), other = Ready();
        using var transaction = holder.BeginTransaction();
        holder.StoreAll(Artists("held", 3000));

        Assert.That(
            Artists("held", 3000)[..40].Select(artist => (Action)(() => other.Store(artist))),
            Has.All.Matches(Fails<UniqueViolationException>("open transaction")));
        Assert.That(Schema.Ask("select bit_count(filter)::float / bit_length(filter) from glo_key_blocks"), Is.LessThan(0.02));

        // With an empty filter, a key that is refused could only have been found by reading the hashes.
        Schema.Ask("update glo_key_blocks set filter = '\\x00'");
        other.Store(new Artist { Name = "held1" });
    }

    [Test]
    public void ItWakesTheWatchersOfAnotherProcessFromTheFirstOn()
    {
        using GloSession session = Ready(), watcher = Ready();
        using var watch = watcher.All<Account>().Watch(_ => { });
        Eventually.Holds(() => Schema.Ask("select bool_or(watches_commits) from glo_leases") is true);
        var listener = Own(new Npgsql.NpgsqlConnection($"{Schema.Location};Pooling=false"));
        List<string> heard = [];
        listener.Open();
        listener.Notification += (_, notice) => heard.Add(notice.Payload);
        using var listen = new Npgsql.NpgsqlCommand($"listen glo_{Schema.Ask("select glo_space()")}", listener);
        listen.ExecuteNonQuery();

        session.Store(new Account());
        session.Store(new Account());

        // Notifications are delivered before the answer to a later statement.
        Eventually.Holds(() => listen.ExecuteNonQuery() < 1 && heard.Count(payload => payload == "c") == 2);
    }

    [Test]
    public void ALockThatFollowsACollectionCoversWhatAStoreMakesItReach()
    {
        using GloSession session = Ready(), holder = Ready();
        var track = new Track { Name = "one" };
        var shelf = new Playlist { Queue = { track } };
        session.Store(shelf);
        using var held = holder.Lock(holder.Get<Playlist>(shelf.ObjId)!.Queue, LockMode.ReadVsDelete, DeepMode.Deep);

        track.Lyrics = new Lyrics();
        session.Store(track);

        Assert.That(Open().GetLocks().Select(each => each.ObjId), Does.Contain(track.Lyrics.ObjId));
    }

    private GloSession Ready()
    {
        var session = Open().OpenSession();
        session.Store(new Account());
        return session;
    }

    /// <summary>Returns the rival's call, which has waited for the store.</summary>
    private async Task<Task> RaceAsync(GloSession first, object stored, GloSession second, bool inTransaction, Func<Task> start)
    {
        var blocker = Block("glo_commits", "exclusive");
        var storing = first.StoreAsync(stored).AsTask();
        AwaitBlocked("glo_try_commit");
        if (inTransaction)
        {
            Own(second.BeginTransaction());
        }

        var rival = start();
        Eventually.Holds(() => Schema.Count("wait_event = 'advisory'") > 0 || rival.IsCompleted);
        await blocker.CloseAsync();
        await storing;
        return rival;
    }
}
