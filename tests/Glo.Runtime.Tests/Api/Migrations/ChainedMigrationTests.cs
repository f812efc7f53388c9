namespace Glo.Tests.Schema;

/// <summary>Several migrations are due at one open.</summary>
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
[TestFixtureSource(typeof(Backend), nameof(Backend.KindsWithoutFiles))]
internal sealed partial class ChainedMigrationTests(Func<Backend> backend)
{
    private static readonly byte[] Photo = [.. Enumerable.Range(0, 300_000).Select(i => (byte)(i / 7))];

    private Backend? _backend;

    [TearDown]
    public void Close() => _backend?.Dispose();

    [Test]
    public void RandomMigrationsGiveTogetherWhatTheyGiveOneReleaseAtATime()
    {
        int seeds = (_backend = backend()).IsRemote ? 3 : 100;
        for (int seed = 0; seed < seeds; seed++)
        {
            var history = new RandomHistory(seed);
            using Backend stepwise = new OnCrampedStore(), together = backend();
            int[] skipping = seed % 4 < 2 ? [4] : [seed % 4 - 1, 4];

            var expected = Upgrade(stepwise, history, [1, 2, 3, 4]);
            Assert.That(Upgrade(together, history, skipping), Is.EqualTo(expected), $"seed {seed}");
        }
    }

    [Test]
    public void ALaterMigrationHasWhatAnEarlierOneFilledAndLacksWhatItDiscarded()
    {
        StoreAda();
        List<string> names = [];

        Open(Split(), new Migration("look").ForEach<After.Patron>((old, _) => names.AddRange(old.MemberNames)));

        Assert.That(names, Is.EqualTo((string[])["Credit", "Code", "Picture", "Friends", "First", "Last"]));
    }

    [Test]
    public void MigrationsOfOneReleaseShareWhatTheFirstDiscards()
    {
        StoreAda();

        var whole = new Migration("whole").ForEach<After.Patron>((old, now) => now.Last = old.Get<string>("Name"));
        var patrons = Open(Split(), whole);

        Assert.That(patrons.Single().Last, Is.EqualTo("Ada King"));
    }

    [Test]
    public void ADiscardGoesByTheNameThatARenamedClassHadInItsRelease()
    {
        StoreAda();

        var patrons = Open(new Migration("early"), new Migration("drop").Discard("Patron.Name", "Patron.Code", "Patron.Credit"));

        Assert.That(patrons.Single().Credit, Is.Zero);
    }

    [Test]
    public void ALaterMigrationReadsTheBlobsAndLazyEntriesOfAnEarlierOne()
    {
        StoreAda();
        var befriend = Split().ForEach<After.Patron>((_, now) =>
            now.Friends.Add(new After.Patron { First = "Bo", Picture = new Blob(Photo) }));
        var copy = new Migration("copy").Discard("Patron.Friends").ForEach<After.Patron>((old, now) =>
            now.Picture = old.GetList<GenericObject>("Friends").SingleOrDefault()?.Get<Blob>("Picture"));

        using var database = _backend!.Open(AfterObjCreator.Instance, new GloOptions { Migrations = { befriend, copy } });

        var patrons = database.OpenSession().All<After.Patron>().ToList();
        Assert.That(patrons.Select(patron => (patron.Picture, patron.Friends.Count)),
            Is.EqualTo(new (Blob?, int)[] { (new Blob(Photo), 0), (null, 0) }));
        _backend.CheckHere(database);
    }

    [Test]
    public void AnObjectThatWasMadeInTheNewFormNeedsNoConversion()
    {
        StoreAda();

        var patrons = Open(AddBo(), Split());

        Assert.That(patrons.Select(patron => patron.Last), Is.EqualTo((string[])["King", "Lind"]));
    }

    [Test]
    public void TheEditsOfAVisitThatWasGivenUpAreNotSaved()
    {
        StoreAda();
        var count = new Migration("count").Discard("Member.Name", "Member.Code").ForEach<After.Patron>((old, now, session) =>
        {
            session.All<After.Patron>().First().Unused++;
            now.Last = old.Get<string>("Name");
        });

        Assert.That(() => Open(AddBo(), count), Throws.TypeOf<GloException>().With.Message.Contains("releases between"));
    }

    [Test]
    public void AValueThatOnlyAReleaseBetweenHadIsRefused()
    {
        StoreAda();
        var charge = new Migration("charge").Discard("Member.Name", "Member.Code")
            .ForEach<After.Patron>((old, now) => now.Credit -= old.Get<string>("Name").Length);

        Assert.That(() => Open(AddBo(), charge), Throws.TypeOf<GloException>().With.Message.Contains("releases between"));

        using var database = _backend!.Open(BeforeObjCreator.Instance, new GloOptions());
        Assert.That(database.OpenSession().All<Before.Member>().Single().Credit, Is.EqualTo(10));
    }

    [Test]
    public void AValueThatWasWrittenInALaterTypeIsRefused()
    {
        StoreAda();
        var renumber = new Migration("renumber").ForEach<After.Patron>((_, now) => now.Code = 8);
        var parse = Split().ForEach<After.Patron>((old, now) => now.Code = old.Get<string>("Code").Length);

        Assert.That(() => Open(renumber, parse), Throws.TypeOf<GloException>().With.Message.Contains("a String cannot hold"));
    }

    private static Migration Split() => new Migration("split").Discard("Member.Name", "Member.Code").ForEach<After.Patron>(
        (old, now) => (now.First, now.Last) = (old.Get<string>("Name").Split(' ')[0], old.Get<string>("Name").Split(' ')[1]));

    private static Migration AddBo() =>
        new Migration("add").ForEach("Member", (_, session) => session.Store(new After.Patron { First = "Bo", Last = "Lind" }));

    private static List<string> Upgrade(Backend backend, RandomHistory history, int[] releases)
    {
        using (var first = backend.Open(RandomHistory.Creators[0], new GloOptions()))
        {
            history.Fill(first.OpenSession());
        }

        Array.ForEach(releases, release => backend.Open(RandomHistory.Creators[release], history.OptionsOf(release)).Dispose());
        using var database = backend.Open(RandomHistory.Creators[4], history.OptionsOf(4));
        backend.CheckHere(database);
        var session = database.OpenSession();
        return
        [
            .. session.All<Release4.Ware>().AsEnumerable().Select(ware =>
                $"{(ware.Key, ware.Price, ware.Units, ware.Rank, ware.Bonus, ware.Total, ware.Twin?.Key, ware.Sizes.Count)} "
                + $"with {string.Join(' ', ware.Parts.Select(part => part.Weight))}"),
            .. session.All<Release4.Part>().AsEnumerable().Select(part => $"part {part.Weight}"),
            .. session.All<Release4.Label>().AsEnumerable().Select(label => $"label {label.Number}"),
        ];
    }

    private void StoreAda()
    {
        using var database = (_backend = backend()).Open(BeforeObjCreator.Instance, new GloOptions());
        database.OpenSession().Store(new Before.Member { Name = "Ada King", Credit = 10, Code = "7" });
    }

    private List<After.Patron> Open(Migration first, Migration second)
    {
        using var database = _backend!.Open(AfterObjCreator.Instance, new GloOptions { Migrations = { first, second } });
        _backend.CheckHere(database);
        return database.OpenSession().All<After.Patron>().ToList();
    }

    internal static partial class Before
    {
        [Persistent(Schema = "Before")]
        internal sealed partial class Member
        {
            public string Name { get; set; } = "";

            public int Credit { get; set; }

            public string Code { get; set; } = "";

            public Blob? Picture { get; set; }

            public OnDemandList<Member> Friends { get; } = [];
        }
    }

    internal static partial class After
    {
        [Persistent(Schema = "After"), FormerName("Member")]
        internal sealed partial class Patron
        {
            public string First { get; set; } = "";

            public string Last { get; set; } = "";

            public int Credit { get; set; }

            public int Code { get; set; }

            public Blob? Picture { get; set; }

            public OnDemandList<Patron> Friends { get; } = [];

            public int Unused { get; set; }
        }
    }
}
