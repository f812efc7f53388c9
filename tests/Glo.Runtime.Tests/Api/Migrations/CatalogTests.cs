namespace Glo.Tests.Schema;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class CatalogTests : IDisposable
{
    private readonly OnCrampedStore _backend = new();

    public void Dispose() => _backend.Dispose();

    [Test]
    public void ClassesAndMembersAreKnownByNameAndNewOnesGetTheirDefaults()
    {
        var boss = new First.Person { Name = "Ada", Age = 60 };
        var stored = new First.Person { Name = "Bo", Age = 30, Level = First.Level.High, Places = { new("Oslo") }, Boss = boss };
        With(FirstObjCreator.Instance, session => session.Store(stored));

        With(SecondObjCreator.Instance, session =>
        {
            var person = session.All<Second.Person>().ByAge.Find(30)!;
            Assert.That((person.ObjId, person.Name, person.Level, person.Boss!.Name),
                Is.EqualTo((stored.ObjId, "Bo", Second.Level.High, "Ada")));
            Assert.That(person.Places, Is.EqualTo((Second.Place[])[new("Oslo") { Floor = 3 }]));
            Assert.That(
                (person.Score, person.Motto, person.Empty, person.Unknown), Is.EqualTo((42, "say \"ü\"\\", "", default(string))));
            Assert.That(
                (person.Ratio, person.Price.Scale, person.Counts.Count, person.Former.Count), Is.EqualTo((-0.5, 2, 0, 0)));
            Assert.That(
                (person.Seen, person.Key, person.Home), Is.EqualTo((default(DateTimeOffset), Guid.Empty, new Second.Place(""))));
            Assert.That(session.All<Second.Person>().ByScore.EqualTo(42).Count(), Is.EqualTo(2));

            session.Store(person);
            Assert.That(session.GetInfo(person).Version, Is.EqualTo(1));
            person.Club = new Second.Club();
            session.Store(person);
            Assert.That(person.Club.ObjId.ClassId, Is.Not.EqualTo(person.ObjId.ClassId));
        });
    }

    [Test]
    public void AMembersDefaultIsFixedWhenItIsAdded()
    {
        With(CountedAObjCreator.Instance, session => session.Store(new Counted.Plain()));
        With(CountedBObjCreator.Instance, _ => { });

        With(CountedCObjCreator.Instance,
            session => Assert.That(session.All<Counted.FromTwo>().ByStart.EqualTo(1).Single().Start, Is.EqualTo(1)));
    }

    [Test]
    public void AnIndexThatIsDroppedAndAddedAgainIsBuiltAnew()
    {
        With(CountedCObjCreator.Instance, session => session.Store(new Counted.FromTwo()));
        With(CountedBObjCreator.Instance, session =>
        {
            session.DeleteAll(session.All<Counted.FromOne>());
            session.Store(new Counted.FromOne());
        });

        With(CountedCObjCreator.Instance,
            session => Assert.That(session.All<Counted.FromTwo>().ByStart.Single().Start, Is.EqualTo(1)));
    }

    [Test]
    public void WhatWouldLoseDataIsRefusedByName()
    {
        With(FirstObjCreator.Instance, session => session.Store(new First.Person { Name = "Ada" }));

        string message = Assert.Throws<SchemaMismatchException>(() => With(LossyObjCreator.Instance, _ => { }))!.Message;

        Assert.That(message, Does.Contain("Person.Age was int32 and is now int16").And.Contain("Person.Boss is gone")
            .And.Contain("Person.Level has the enum value Low"));
        Assert.That(() => With(CountedAObjCreator.Instance, _ => { }),
            Throws.TypeOf<SchemaMismatchException>().With.Message.Contains("class Person is gone"));
        With(FirstObjCreator.Instance, session => Assert.That(session.All<First.Person>().Single().Name, Is.EqualTo("Ada")));
    }

    [Test]
    public void ANewUniqueIndexOverDuplicatesFailsAndChangesNothing()
    {
        With(FirstObjCreator.Instance,
            session => session.StoreAll([new First.Person { Name = "a" }, new First.Person { Name = "b" }]));

        Assert.That(() => With(SecondObjCreator.Instance, _ => { }),
            Throws.TypeOf<SchemaMismatchException>().With.Message.Contains("Person.Age"));
        With(FirstObjCreator.Instance, session => Assert.That(session.All<First.Person>().ByName.Count(), Is.EqualTo(2)));
    }

    [Test]
    public void TheBuildWritesTheSchemaBesideTheAssembly() => Assert.That(
        File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Second.ini")), Is.EqualTo(SecondObjCreator.Instance.SchemaText));

    private void With(ObjCreator creator, Action<GloSession> use)
    {
        using var database = _backend.Open(creator, new GloOptions());
        use(database.OpenSession());
        Backend.Check(database);
    }
}
