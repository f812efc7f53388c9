using static Glo.Tests.Sessions.DroppedInstanceTests;

namespace Glo.Tests.Sessions;

/// <summary>The program holds a list or another part of an object, and Glo brings that object up to date.</summary>
internal sealed class ReplacedPartTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    [Test]
    public void AnEditToAPartThatAReadHasReplacedIsAConflict([ValueSource(nameof(PartNames))] string part)
    {
        var bench = Stored(new Workbench());
        Apart(() =>
        {
            var edit = Parts[part](bench);
            ChangeElsewhere<Workbench>(bench.ObjId, ReplaceAllParts);
            Session.Get<Workbench>(bench.ObjId);
            Assert.That(Session.SaveChanges(), Is.Zero);
            edit();
        });
        CollectGarbage();
        ChangeElsewhere<Workbench>(bench.ObjId, other => other.List.Add(3));
        Session.Get<Workbench>(bench.ObjId);

        Assert.That(Session.HasChanges);
        Assert.That(() => Session.SaveChanges(), Throws.TypeOf<ConflictException>().With.Message.Contains("an earlier"));
        Assert.That(() => Session.Store(bench), Throws.TypeOf<ConflictException>());
        Session.Refresh(bench);
        Assert.That(Session.SaveChanges(), Is.Zero);
    }

    [Test]
    public void ARetryThatEditsTheListFromBeforeTheRefreshFails()
    {
        var bench = Stored(new Workbench());
        var list = bench.List;
        list.Add(1);
        Session.Refresh(bench);
        list.Add(1);

        Assert.That(() => Session.SaveChanges(), Throws.TypeOf<GloException>().With.Message.Contains("Workbench.List"));
    }

    [Test]
    public void TakingADeletedObjectOutOfTheListThatHadItIsNoConflict()
    {
        var festival = Stored(new Festival { LineUp = [new Artist { Name = "a" }, new Artist { Name = "b" }] });
        var lineUp = festival.LineUp;
        Session.Delete(lineUp[0]);
        lineUp.RemoveAt(0);
        Assert.That(Session.SaveChanges(), Is.Zero);

        lineUp.Clear();
        Assert.That(() => Session.SaveChanges(), Throws.TypeOf<ConflictException>());
    }

    [Test]
    public void AReplacedListThatAnotherObjectStillHasIsSavedWithThat()
    {
        var first = Stored(new Workbench());
        var second = Stored(new Workbench { List = first.List });
        ChangeElsewhere<Workbench>(first.ObjId, ReplaceAllParts);
        Session.Get<Workbench>(first.ObjId);
        second.List.Add(1);

        Assert.That(Session.SaveChanges(), Is.EqualTo(1));
    }

    [Test]
    public void ANewTargetInAReplacedListGetsItsIdWithoutAConflict()
    {
        var leaving = new Artist { Name = "leaving" };
        var gallery = Stored(new Gallery { Guests = { leaving } });
        gallery.Guests.Add(new Artist { Name = "new" });
        Session.Delete(leaving);
        Session.Store(gallery);

        Assert.That(Session.HasChanges, Is.False);
    }

    [Test]
    public void AListThatARollbackGaveBackCanBeEdited()
    {
        var festival = Stored(new Festival { LineUp = [new Artist { Name = "a" }] });
        var leaving = festival.LineUp[0];
        using (Session.BeginTransaction())
        {
            Session.Delete(leaving);
        }

        festival.LineUp.Add(new Artist { Name = "b" });
        Session.Delete(leaving);
        Session.Store(festival);

        Assert.That(Committed<Festival>(festival.ObjId)!.LineUp.Single().Name, Is.EqualTo("b"));
    }

    [Test]
    public void ABlobThatAReplacedListSharesCanBeEditedButThatListCannot()
    {
        var gallery = Stored(new Gallery { Exhibits = { new Exhibit { By = new Artist { Name = "a" } } } });
        var exhibits = gallery.Exhibits;
        Session.Delete(exhibits[0].By!);
        gallery.Exhibits[0].Image.Append([2]);
        Assert.That(Session.SaveChanges(), Is.EqualTo(1));

        exhibits.Add(new Exhibit());
        Assert.That(() => Session.SaveChanges(), Throws.TypeOf<ConflictException>());
    }

    [Test]
    public void AReplacedPartIsLetGo()
    {
        var bench = Stored(new Workbench());
        var list = Apart(() => Watch(bench.List));
        ChangeElsewhere<Workbench>(bench.ObjId, other => other.List.Add(1));
        for (int round = 0; round < 3; round++)
        {
            Session.Get<Workbench>(bench.ObjId);
            CollectGarbage();
        }

        Assert.That(list.IsAlive, Is.False);
    }

    private static string[] PartNames() => [.. Parts.Keys];

    private static void ReplaceAllParts(Workbench bench)
    {
        (bench.List, bench.Array, bench.Bytes, bench.Grid) = ([2], [2], [2], new int[2, 2]);
        bench.Nested["other"] = [];
        bench.Outline.Title = "other";
        bench.Blob.Append([2]);
        bench.Notes.Append('?');
    }
}
