using System.Runtime.CompilerServices;
using Glo.Model;

namespace Glo.Tests.Sessions;

/// <summary>Whatever the program holds or drops, a garbage collection changes no result.</summary>
internal sealed class DroppedInstanceTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    /// <summary>More instances than a session holds strongly.</summary>
    private const int Many = 9000;

    internal static readonly Dictionary<string, Func<Workbench, Action>> Parts = new()
    {
        ["list"] = bench => Through(bench.List, list => list.Add(1)),
        ["array"] = bench => Through(bench.Array, array => array[0] = 1),
        ["bytes"] = bench => Through(bench.Bytes, bytes => bytes[0] = 1),
        ["grid"] = bench => Through(bench.Grid, grid => grid[0, 0] = 1),
        ["dictionary"] = bench => Through(bench.Nested, nested => nested.Clear()),
        ["inner set"] = bench => Through(bench.Nested["key"], set => set.Add(1)),
        ["embedded"] = bench => Through(bench.Outline, outline => outline.Title = "edited"),
        ["blob"] = bench => Through(bench.Blob, blob => blob.Append([1])),
        ["lazy list"] = bench => Through(bench.Lazy, lazy => lazy.Add(new Account())),
        ["converted"] = bench => Through(bench.Notes, notes => notes.Append('!')),
    };

    [Test]
    public void EditsInALoopAreAllStoredAfterwards()
    {
        Apart(() => Database.OpenSession().StoreAll(Enumerable.Range(0, Many).Select(_ => new Account())));
        Apart(() =>
        {
            foreach (var account in Session.All<Account>())
            {
                account.Balance = 1;
            }
        });
        Sweep();
        Session.StoreAll(Session.All<Account>());

        Assert.That(Session.All<Account>().Count(account => account.Balance == 1), Is.EqualTo(Many));
    }

    [Test]
    public void AnEditToAnInstanceThatWasHeldWeaklyOutlivesIt()
    {
        var id = Apart(() =>
        {
            var account = Stored(new Account());
            AgeAll();
            account.Balance = 7;
            return account.ObjId;
        });
        Sweep();

        Assert.That(Session.Get<Account>(id)!.Balance, Is.EqualTo(7));
        Assert.That(Session.SaveChanges(), Is.EqualTo(1));
    }

    [Test]
    public void HoldingAPartIsAsGoodAsHoldingItsOwner()
    {
        var edits = Apart(() => Parts.Values.Select(part => part(Stored(new Workbench()))).ToList());
        AgeAll();
        Sweep();
        edits.ForEach(edit => edit());
        edits.Clear();
        Sweep();

        Assert.That(Session.SaveChanges(), Is.EqualTo(Parts.Count + 1), "each bench, and the lazy list's new entry");
    }

    [Test]
    public void APartThatWasAssignedLaterKeepsItsOwnerToo()
    {
        List<int> list = [];
        var id = Apart(() =>
        {
            var bench = Stored(new Workbench());
            AgeAll();
            bench.List = list;
            return bench.ObjId;
        });
        Sweep();
        list.Add(5);
        Session.SaveChanges();

        Assert.That(Committed<Workbench>(id)!.List, Is.EqualTo((int[])[5]));
    }

    [Test]
    public void WhatAnEditedInstanceRefersToStaysTheSessionsOwn()
    {
        var id = Apart(() =>
        {
            var (bench, account) = (Stored(new Workbench()), Stored(new Account()));
            AgeAll();
            bench.List.Add(1);
            bench.Aside = account;
            return bench.ObjId;
        });
        Sweep();

        var aside = Session.Get<Workbench>(id)!.Aside!;
        Assert.That(Session.Get<Account>(aside.ObjId), Is.SameAs(aside));
    }

    [Test]
    public void AnEditedCopyInADependentListKeepsItsOwner()
    {
        var id = Apart(() =>
        {
            var season = Stored(new Season { Tickets = { new Ticket("A", 1) } });
            AgeAll();
            season.Tickets[0] = season.Tickets[0] with { Holder = "Ann" };
            return season.ObjId;
        });
        Sweep();
        Session.Store(Session.Get<Season>(id)!);

        Assert.That(Committed<Season>(id)!.Tickets[0].Holder, Is.EqualTo("Ann"));
    }

    [Test]
    public void ALargeBlobEditOutlivesItsInstance()
    {
        const int Length = 9 << 20;
        var id = Apart(() =>
        {
            var bench = Stored(new Workbench());
            AgeAll();
            bench.Blob.Append(new byte[Length]);
            return bench.ObjId;
        });
        Sweep();

        Assert.That(Session.Get<Workbench>(id)!.Blob.ToArray(), Has.Length.EqualTo(Length));
    }

    [Test]
    public void ATransactionRemembersTheVersionsThatItHandedOut([Values] bool wasLoadedBefore)
    {
        var id = Apart(() =>
        {
            var account = new Account();
            (wasLoadedBefore ? Session : Database.OpenSession()).Store(account);
            return account.ObjId;
        });
        AgeAll();
        using var transaction = Session.BeginTransaction();
        long seen = Apart(() => Session.Get<Account>(id)!.Balance);
        ChangeElsewhere<Account>(id, account => account.Balance += 100);
        AgeAll();
        Sweep();

        var mine = Session.Get<Account>(id)!;
        mine.Balance = seen + 1;
        Assert.That(() => Session.Store(mine), Throws.TypeOf<ConflictException>());
    }

    [Test]
    public void AScanLetsGoOfWhatItHasNotEdited()
    {
        using (var other = Database.OpenSession())
        {
            other.StoreAll(Enumerable.Range(0, 2 * Many).Select(_ => new Exam { Grade = new Grade(" good") }));
        }

        var seen = Apart(() => Session.All<Exam>().AsEnumerable().Select(Watch).ToList());
        Sweep();

        Assert.That(seen.Count(exam => exam.IsAlive), Is.LessThan(Many));
    }

    [Test]
    public void UneditedInstancesGoThoughEachCollectionFindsANewEdit()
    {
        var (accounts, seen) = Apart(() =>
        {
            List<Account> held = [.. Enumerable.Range(0, 6).Select(_ => Stored(new Account()))];
            return (held, Watch(Stored(new Workbench())));
        });
        AgeAll();
        while (accounts.Count > 0)
        {
            Apart(() => accounts[^1].Balance = 1);
            accounts.RemoveAt(accounts.Count - 1);
            CollectGarbage();
            Session.Get<Lyrics>(default);
        }

        Assert.That((seen.IsAlive, Session.SaveChanges()), Is.EqualTo((false, 6)));
    }

    [Test]
    public void AnInstanceThatWasAskedForAgainKeepsItsTargetsThroughSuchCollections()
    {
        var (accounts, id) = Apart(() =>
            (new List<Account> { Stored(new Account()), Stored(new Account()) }, Stored(Album.Of("Blue")).ObjId));
        AgeAll();
        while (accounts.Count > 0)
        {
            Apart(() => accounts[^1].Balance = 1);
            accounts.RemoveAt(accounts.Count - 1);
            CollectGarbage();
            Apart(() => Session.Get<Album>(id)!.Year);
        }

        var artist = Session.Get<Album>(id)!.Artist;
        Assert.That(Session.Get<Artist>(artist.ObjId), Is.SameAs(artist));
    }

    [Test]
    public void SavedAndDeletedInstancesAreLetGo()
    {
        var seen = Apart(() =>
        {
            var (saved, deleted) = (Stored(new Workbench()), Stored(Album.Of("Gone", "track")));
            saved.List.Add(1);
            deleted.Tracks[0].Name = "edited";
            AgeAll();
            Session.Delete(deleted);
            Session.SaveChanges();
            return new[] { Watch(saved), Watch(deleted), Watch(deleted.Tracks[0]) };
        });
        AgeAll();
        Sweep();

        Assert.That(seen.Select(instance => instance.IsAlive), Is.All.False);
    }

    [Test]
    public void AClosedSessionKeepsNothingAlive()
    {
        var seen = Apart(() =>
        {
            var (old, edited) = (Stored(new Workbench()), Stored(new Account()));
            edited.Balance = 1;
            AgeAll();
            return new[] { Watch(old), Watch(edited) };
        });
        Session.Dispose();
        CollectGarbage();
        CollectGarbage();

        Assert.That(seen.Select(instance => instance.IsAlive), Is.All.False);
    }

    internal static WeakReference Watch(object instance) => new(instance, trackResurrection: true);

    private static Action Through<T>(T part, Action<T> edit) => () => edit(part);

    /// <summary>Runs code whose variables are gone when it returns.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    internal static T Apart<T>(Func<T> work) => work();

    [MethodImpl(MethodImplOptions.NoInlining)]
    internal static void Apart(Action work) => work();

    /// <summary>Makes the session hold its unedited instances weakly.</summary>
    private void AgeAll()
    {
        for (int round = 0; round < 2; round++)
        {
            Session.All<Lyrics>().Source.Session.Map.NoteUse(bytes: int.MaxValue);
            Session.Get<Lyrics>(default);
        }
    }

    /// <summary>Gives the session every chance to let go of instances, and the collector to free them.</summary>
    private void Sweep()
    {
        for (int round = 0; round < 3; round++)
        {
            CollectGarbage();
            Session.Get<Lyrics>(default);
        }
    }
}
