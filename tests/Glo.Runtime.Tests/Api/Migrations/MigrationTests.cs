using Glo.Storage;
using Glo.Tests.Storage;

namespace Glo.Tests.Schema;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class MigrationTests
{
    private static readonly string[] Losses =
        ["Party.Name", "Customer.Orders", "Customer.Tier", "Customer.Homes", "Customer.Photo", "Customer.Contacts", "Residence",
            "Supplier"];

    private static readonly byte[] Photo = [.. Enumerable.Range(0, 400_000).Select(i => (byte)i)];

    private MemoryFolder _folder = new();
    private ObjId _ada, _bo;

    [SetUp]
    public void StoreTheFirstVersion() => With(Shop1ObjCreator.Instance, session =>
    {
        var ada =
            new Shop1.Client
            {
                Name = "Ada King",
                Visits = -3,
                Rating = 0.1f,
                Tier = Shop1.Tier.Gold,
                Codes = [7, int.MinValue],
                Photo = new Blob(Photo),
            };
        ada.Homes.Add(new Shop1.Home("London", 255));
        ada.Favourites.Add(new Shop1.Supplier { Name = "Acme", Debt = 12 });
        var bo = new Shop1.Client { Name = "Bo Lind", Visits = 9, Sponsor = ada };
        session.StoreAll([ada, bo]);
        (_ada, _bo) = (ada.ObjId, bo.ObjId);
    });

    [Test]
    public void ADatabasePassesThroughThreeVersionsWithEveryValue()
    {
        With(Shop2ObjCreator.Instance, session =>
        {
            var ada = (Shop2.Customer)session.All<Shop2.Party>().ByName.Find("Ada King")!;
            Assert.That((ada.ObjId, ada.Country, ada.Orders, ada.Rating, ada.Tier, ada.Note),
                Is.EqualTo((_ada, "CH", -3L, (double)0.1f, Shop2.Tier.Premium, "none")));
            Assert.That(ada.Codes, Is.EqualTo((decimal[])[7, int.MinValue]));
            Assert.That((ada.Homes.Single(), ada.Photo, ada.Friends.Count),
                Is.EqualTo((new Shop2.Residence("London", 255), new Blob(Photo), 0)));
            Assert.That(session.All<Shop2.Supplier>().ByDebt.EqualTo(12.0).Single(),
                Is.SameAs(ada.Contacts.Single()).And.Property("Name").EqualTo("Acme"));
            Assert.That(session.All<Shop2.Customer>().ByOrders.GreaterThan(0).Single().Sponsor.Value, Is.SameAs(ada));
            Assert.That(session.All<Shop2.Customer>().ByContacts.EqualTo(ada.Contacts[0]).Single(), Is.SameAs(ada));
            ada.Friends.Add(new Shop2.Guest { Name = "Cy Moe", Tier = Shop2.Tier.Trial });
            session.Store(ada);
        });

        List<GloProgress> progress = [];
        for (int open = 0; open < 2; open++)
        {
            With(Shop3ObjCreator.Instance, AssertThirdVersion,
                new GloOptions { Migrations = { Split() }, MigrationProgress = new Reporter(progress.Add) });
        }

        Assert.That(progress.Select(each => (each.Stage, each.Done, each.Total)),
            Is.EqualTo(new[] { 0L, 1, 3, 4 }.Select(done => ("split", done, 4L))));
    }

    [Test]
    public void WithoutAMigrationEveryLossIsNamedAndNothingChanges()
    {
        With(Shop2ObjCreator.Instance, _ => { });

        string message = Assert.Throws<SchemaMismatchException>(() => With(Shop3ObjCreator.Instance, _ => { }))!.Message;

        Assert.That(Losses.Where(loss => !message.Contains($"\"{loss}\"", StringComparison.Ordinal)), Is.Empty, message);
        With(Shop2ObjCreator.Instance, session => Assert.That(session.All<Shop2.Party>().Count(), Is.EqualTo(3)));
    }

    [TestCase("throws", "Migration 'split' failed at Customer")]
    [TestCase("duplicates", "would have duplicates: Customer")]
    [TestCase("dangles", "Customer.Sponsor refers to objects of Supplier")]
    [TestCase("overflows", "is 5000000000, which a Int32 cannot hold")]
    public void AMigrationThatFailsChangesNothing(string failure, string message)
    {
        With(Shop2ObjCreator.Instance, session =>
        {
            var bo = session.Get<Shop2.Customer>(_bo)!;
            bo.Sponsor = failure == "dangles" ? session.All<Shop2.Supplier>().Single() : null;
            bo.Orders = failure == "overflows" ? 5_000_000_000 : 1;
            session.Store(bo);
        });
        var migration = Split().ForEach<Shop3.Customer>(
            (_, now) => (now.First, now.Last) = failure == "throws" ? throw new FormatException() : ("same", "name"));

        Assert.That(() => With(Shop3ObjCreator.Instance, _ => { }, new GloOptions { Migrations = { migration } }),
            Throws.InstanceOf<GloException>().With.Message.Contains(message));

        With(Shop2ObjCreator.Instance,
            session => Assert.That(session.Get<Shop2.Customer>(_ada)!.Photo, Is.EqualTo(new Blob(Photo))));
    }

    [Test]
    public void AMigrationSurvivesACrashAtEveryStep()
    {
        With(Shop2ObjCreator.Instance, session =>
        {
            var ada = session.Get<Shop2.Customer>(_ada)!;
            ada.Friends.Add(new Shop2.Guest { Name = "Cy Moe", Tier = Shop2.Tier.Trial });
            session.Store(ada);
        });
        var (running, random) = (_folder, new Random(1));
        List<MemoryFolder> crashes = [];
        running.Before = (_, _) => crashes.Add(running.AfterPowerCut(random));
        With(Shop3ObjCreator.Instance, _ => { }, new GloOptions { Migrations = { Split() } });

        HashSet<bool> ranAgain = [];
        foreach (var crashed in crashes)
        {
            (_folder, bool ran) = (crashed, false);
            With(Shop3ObjCreator.Instance, AssertThirdVersion,
                new GloOptions { Migrations = { Split() }, MigrationProgress = new Reporter(_ => ran = true) });
            ranAgain.Add(ran);
        }

        Assert.That(ranAgain, Has.Count.EqualTo(2), "Some crashes come before the commit, and some after.");
    }

    [Test]
    public void ANewDatabaseCountsAsMigrated()
    {
        _folder = new MemoryFolder();
        var options =
            new GloOptions
            {
                Migrations = { new Migration("never").ForEach<Shop3.Firm>((_, _) => throw new InvalidOperationException()) },
            };
        With(Shop3ObjCreator.Instance, session => session.Store(new Shop3.Firm { Title = "x" }), options);

        With(Shop3ObjCreator.Instance, session => Assert.That(session.All<Shop3.Firm>().Count(), Is.EqualTo(1)), options);
    }

    [Test]
    public void AnOlderProgramKeepsWhatItDoesNotKnow()
    {
        With(Shop2ObjCreator.Instance, session =>
        {
            var bo = session.Get<Shop2.Customer>(_bo)!;
            (bo.Note, bo.Country, bo.Homes) = ("kept", "SE", [new Shop2.Residence("Lund", 1, IsMain: false)]);
            bo.Friends.Add(new Shop2.Guest { Name = "Cy Moe", Orders = 9 });
            session.Store(bo);
        });

        With(Shop1ObjCreator.Instance, session =>
        {
            var bo = session.Get<Shop1.Client>(_bo)!;
            Assert.That((bo.Visits, bo.Homes.Single(), session.All<Shop1.Client>().ByVisits.EqualTo(9).Count()),
                Is.EqualTo(((short)9, new Shop1.Home("Lund", 1), 1)));
            session.Delete(bo.Sponsor!);
            (bo.Name, bo.Visits) = ("Bo Berg", 10);
            bo.Favourites.Add(new Shop1.Supplier { Name = "Old", Debt = 3 });
            session.Store(bo);

            bo.Homes.Clear();
            Assert.That(() => session.Store(bo),
                Throws.TypeOf<SchemaMismatchException>().With.Message.Contains("Client.Homes is read-only"));
            Assert.That(() => session.Store(new Shop1.Client { Name = "Cy Moe" }), Throws.TypeOf<UniqueViolationException>());
            Assert.That(() => session.All<Shop1.Supplier>().ByDebt, Throws.TypeOf<SchemaMismatchException>());
            Assert.That(session.All<Shop1.Supplier>().Count(supplier => supplier.Debt == 3), Is.EqualTo(1));
        });

        With(Shop2ObjCreator.Instance, session =>
        {
            var bo = session.All<Shop2.Customer>().ByNote.EqualTo("kept").Single();
            Assert.That((bo.Name, bo.Orders, bo.Country, bo.Homes[0].IsMain, bo.Sponsor.HasValue),
                Is.EqualTo(("Bo Berg", 10L, "SE", false, false)));
            Assert.That((bo.Friends.Single().Name, bo.Contacts.Single().Country), Is.EqualTo(("Cy Moe", "CH")));
            bo.Orders = 100_000;
            session.Store(bo);
        });
        With(Shop1ObjCreator.Instance, session =>
            Assert.That(() => session.Get<Shop1.Client>(_bo),
                Throws.TypeOf<SchemaMismatchException>().With.Message.Contains("does not fit")));
    }

    private static Migration Split() => new Migration("split")
        .Discard(Losses)
        .ForEach("Supplier", (old, session) => session.Store(new Shop3.Firm { Title = old.Get<string>("Name") }))
        .ForEach<Shop3.Customer>((old, now, session) =>
        {
            string[] name = old.Get<string>("Name").Split(' ');
            (now.First, now.Last, now.Orders, now.Tier) =
                (name[0], name[1], old.Get<int?>("Orders") ?? 0, old.Get<Shop3.Tier>("Tier"));
            now.Dwellings.AddRange(old.GetList<GenericObject>("Homes")
                .Select(home => new Shop3.Dwelling { City = home.Get<string>("City"), Picture = old.Get<Blob?>("Photo") }));
            now.Firms.AddRange(old.GetList<GenericObject>("Contacts")
                .Select(contact => session.All<Shop3.Firm>().ByTitle.Find(contact.Get<string>("Name"))!));
        });

    private void AssertThirdVersion(GloSession session)
    {
        var ada = session.All<Shop3.Customer>().ByFullName.Find("King", "Ada")!;
        var bo = session.All<Shop3.Customer>().ByOrders.EqualTo(9).Single();
        Assert.That((ada.ObjId, ada.Country, ada.Orders, ada.Rating, ada.Tier, ada.Codes.Count),
            Is.EqualTo((_ada, "CH", -3, (double)0.1f, Shop3.Tier.Premium, 2)));
        Assert.That((ada.Dwellings.Single().City, ada.Dwellings[0].Picture, ada.Firms.Single().Title),
            Is.EqualTo(("London", new Blob(Photo), "Acme")));
        Assert.That((ada.Friends.Single().First, ada.Friends.Single().Tier), Is.EqualTo(("Cy", Shop3.Tier.Trial)));
        Assert.That((bo.ObjId, bo.Last, bo.Tier, bo.Sponsor.Value), Is.EqualTo((_bo, "Lind", Shop3.Tier.Basic, ada)));
        Assert.That((session.All<Shop3.Party>().Count(), session.All<Shop3.Firm>().Count()), Is.EqualTo((3, 1)));
    }

    [Test]
    public void AStepsEditsToOtherObjectsAreSaved()
    {
        var migration = new Migration("count").ForEach<Shop1.Client>((_, now) => now.Sponsor?.Visits = 77);

        With(Shop1ObjCreator.Instance, session => Assert.That(session.Get<Shop1.Client>(_ada)!.Visits, Is.EqualTo(77)),
            new GloOptions { Migrations = { migration } });
    }

    private void With(ObjCreator creator, Action<GloSession> use, GloOptions? options = null)
    {
        using var database = GloDatabase.Open(
            _folder, creator, StoreDriver.Deterministic with { CacheBytes = new StoreOptions().CacheBytes }, options);
        use(database.OpenSession());
        Backend.Check(database);
    }
}
