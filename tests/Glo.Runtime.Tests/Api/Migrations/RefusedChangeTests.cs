namespace Glo.Tests.Schema;

/// <summary>Changes that look harmless and would lose or reinterpret data.</summary>
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
[TestFixtureSource(typeof(Backend), nameof(Backend.KindsWithoutFiles))]
internal sealed partial class RefusedChangeTests(Func<Backend> backend)
{
    private Backend? _backend;

    [TearDown]
    public void Close() => _backend?.Dispose();

    [Test]
    public void TwoMembersOfOneObjectDoNotMerge()
    {
        With(MergeAObjCreator.Instance, session => session.Store(new Named.Child { Name = "name", Alias = "alias" }));

        Assert.That(() => With(MergeBObjCreator.Instance, _ => { }), Refuses("would be merged with Parent.Name"));
    }

    [Test]
    public void AnOlderProgramIsNotLetInToWhatAMigrationHasReinterpreted()
    {
        With(EurosObjCreator.Instance, session => session.Store(new Euros { Price = 2 }));
        var cents = new Migration("cents").Discard("Item.Price")
            .ForEach<Cents>((old, now) => now.Price = 100 * old.Get<int>("Price"));
        With(CentsObjCreator.Instance, session => Assert.That(session.All<Cents>().Single().Price, Is.EqualTo(200)), cents);

        Assert.That(() => With(EurosObjCreator.Instance, _ => { }), Refuses("A newer program has migrated"));
    }

    [Test]
    public void AMisspeltClassDoesNotLetADiscardedMemberGoUnread()
    {
        With(EurosObjCreator.Instance, session => session.Store(new Euros { Price = 2 }));
        var misspelt = new Migration("cents").Discard("Item.Price").ForEach("Itme", (_, _) => { });

        Assert.That(() => With(CentsObjCreator.Instance, _ => { }, misspelt), Refuses("Check the name"));
    }

    [Test]
    public void AMigrationDoesNotLeaveASetWithEqualElements()
    {
        With(TagsAObjCreator.Instance, session => session.Store(new Weighted { Tags = [new("a", 1), new("a", 2)] }));

        Assert.That(
            () => With(TagsBObjCreator.Instance, _ => { }, new Migration("drop").Discard("Tag.Weight")),
            Refuses("could not be loaded"));
        With(TagsAObjCreator.Instance, session => Assert.That(session.All<Weighted>().Single().Tags, Has.Count.EqualTo(2)));
    }

    [Test]
    public void AMigrationDoesNotLeaveAReferenceToAnObjectThatHasLostTheBase([Values("single", "key", "value")] string where)
    {
        With(KinAObjCreator.Instance, session => session.Store(where switch
        {
            "single" => new Kin.Stable { Favourite = new Kin.Toy() },
            "key" => new Kin.Stable { Toys = { [new Kin.Toy()] = null } },
            _ => new Kin.Stable { Toys = { [new Kin.Horse()] = new Kin.Toy() } },
        }));

        Assert.That(
            () => With(KinBObjCreator.Instance, _ => { }, new Migration("apart").Discard("Toy.base")),
            where == "value" ? Throws.Nothing : Refuses("refers to objects of Toy, which it can no longer hold"));
    }

    [Test]
    public void AnOlderProgramPassesOverObjectsOfItsAbstractClassAndRefusesAReferenceThatItCannotHold()
    {
        With(PetsAObjCreator.Instance, session => session.Store(new Narrow.Hound()));
        var pet = new Wide.Beast();
        var home = new Wide.Home { Pet = pet, Rooms = 1 };
        With(PetsBObjCreator.Instance, session => session.Store(home));

        With(PetsAObjCreator.Instance, session =>
        {
            Assert.That((session.All<Narrow.Beast>().ByAge.Count(), session.All<Narrow.Beast>().Count()), Is.EqualTo((1, 1)));
            Assert.That(() => session.Get<Narrow.Home>(home.ObjId), Refuses("does not fit"));
        });
    }

    private static NUnit.Framework.Constraints.ContainsConstraint Refuses(string message) =>
        Throws.TypeOf<SchemaMismatchException>().With.Message.Contains(message);

    private void With(ObjCreator creator, Action<GloSession> use, Migration? migration = null)
    {
        var options = migration is null ? new GloOptions() : new GloOptions { Migrations = { migration } };
        using var database = (_backend ??= backend()).Open(creator, options);
        use(database.OpenSession());
        _backend.CheckHere(database);
    }

    internal static partial class Named
    {
        [Persistent(Schema = "MergeA")]
        internal partial class Parent
        {
            public string Name { get; set; } = "";
        }

        [Persistent(Schema = "MergeA")]
        internal sealed partial class Child : Parent
        {
            public string Alias { get; set; } = "";
        }
    }

    internal static partial class Merged
    {
        [Persistent(Schema = "MergeB")]
        internal partial class Parent
        {
            [FormerName("Alias")] public string Name { get; set; } = "";
        }

        [Persistent(Schema = "MergeB")]
        internal sealed partial class Child : Parent;
    }

    [Persistent(Schema = "Euros", Name = "Item")]
    internal sealed partial class Euros
    {
        public long Price { get; set; }
    }

    [Persistent(Schema = "Cents", Name = "Item")]
    internal sealed partial class Cents
    {
        public int Price { get; set; }
    }

    [Persistent(Schema = "TagsA", Name = "Post")]
    internal sealed partial class Weighted
    {
        public HashSet<Tag> Tags { get; set; } = [];

        [Embedded]
        internal sealed partial record Tag(string Name, int Weight);
    }

    [Persistent(Schema = "TagsB", Name = "Post")]
    internal sealed partial class Unweighted
    {
        public HashSet<Tag> Tags { get; set; } = [];

        [Embedded]
        internal sealed partial record Tag(string Name);
    }

    internal static partial class Kin
    {
        [Persistent(Schema = "KinA")]
        internal partial class Horse;

        [Persistent(Schema = "KinA")]
        internal sealed partial class Toy : Horse;

        [Persistent(Schema = "KinA")]
        internal sealed partial class Stable
        {
            public Horse? Favourite { get; set; }

            public Dictionary<Horse, Toy?> Toys { get; } = [];
        }
    }

    internal static partial class Apart
    {
        [Persistent(Schema = "KinB")]
        internal sealed partial class Horse;

        [Persistent(Schema = "KinB")]
        internal sealed partial class Toy;

        [Persistent(Schema = "KinB")]
        internal sealed partial class Stable
        {
            public Horse? Favourite { get; set; }

            public Dictionary<Horse, Toy?> Toys { get; } = [];
        }
    }

    internal static partial class Narrow
    {
        [Persistent(Schema = "PetsA")]
        internal abstract partial class Beast
        {
            [Indexed] public int Age { get; set; }
        }

        [Persistent(Schema = "PetsA")]
        internal sealed partial class Hound : Beast;

        [Persistent(Schema = "PetsA")]
        internal sealed partial class Home
        {
            public Hound? Pet { get; set; }
        }
    }

    internal static partial class Wide
    {
        [Persistent(Schema = "PetsB")]
        internal partial class Beast
        {
            [Indexed] public int Age { get; set; }
        }

        [Persistent(Schema = "PetsB")]
        internal sealed partial class Hound : Beast;

        [Persistent(Schema = "PetsB")]
        internal sealed partial class Home
        {
            public Beast? Pet { get; set; }

            public int Rooms { get; set; }
        }
    }
}
