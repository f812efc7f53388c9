namespace Glo.Tests.Schema;

/// <summary>Programs that differ in a unique index take turns on a database.</summary>
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
[TestFixtureSource(typeof(Backend), nameof(Backend.KindsWithoutFiles))]
internal sealed partial class OlderProgramTests(Func<Backend> backend)
{
    private Backend? _backend;

    [TearDown]
    public void Close() => _backend?.Dispose();

    [Test]
    public void AnOlderProgramKeepsANewerUniqueIndexAndItsOwnIndexWorks()
    {
        With(LaxObjCreator.Instance, session => session.Store(new Lax { Mail = "a" }));
        With(StrictObjCreator.Instance, _ => { });

        With(LaxObjCreator.Instance, session =>
        {
            Assert.That(() => session.Store(new Lax { Mail = "a" }), Throws.TypeOf<UniqueViolationException>());
            session.Store(new Lax { Mail = "b" });
            Assert.That(session.All<Lax>().ByMail.AtLeast("a").Count(), Is.EqualTo(2));
        });

        With(StrictObjCreator.Instance, session => Assert.That(session.All<Strict>().ByMail.Find("b"), Is.Not.Null));
    }

    [Test]
    public void AnOlderProgramHearsOfTheIndexThatStays()
    {
        With(LaxObjCreator.Instance, _ => { });
        With(StrictObjCreator.Instance, _ => { });
        using var log = new RecordingLogger();

        _backend!.Open(LaxObjCreator.Instance, new GloOptions { LoggerFactory = log }).Dispose();

        Assert.That(log.Messages.Take(), Does.Contain("Mail of a newer program stays in force"));
    }

    [Test]
    public void AnOlderProgramKeepsAUniqueIndexIgnoringCase()
    {
        With(StrictObjCreator.Instance, session => session.Store(new Strict { Mail = "a" }));
        With(FoldedObjCreator.Instance, _ => { });

        With(StrictObjCreator.Instance, session =>
            Assert.That(() => session.Store(new Strict { Mail = "A" }), Throws.TypeOf<UniqueViolationException>()));

        With(FoldedObjCreator.Instance, session => Assert.That(session.All<Folded>().ByMail.Find("A")!.Mail, Is.EqualTo("a")));
    }

    [Test]
    public void AnEmptyMigrationDropsTheIndexForGood()
    {
        var drop = new Migration("drop");
        With(LaxObjCreator.Instance, session => session.Store(new Lax { Mail = "a" }));
        With(StrictObjCreator.Instance, _ => { });

        With(LaxObjCreator.Instance, _ => { }, drop);
        With(StrictObjCreator.Instance, _ => { });

        With(LaxObjCreator.Instance, StoreADuplicate, drop);
    }

    [Test]
    public void ANewerProgramDropsTheIndexWithoutAMigrationWhateverOpensBetween()
    {
        With(StrictObjCreator.Instance, session => session.Store(new Strict { Mail = "a" }));

        With(LaxObjCreator.Instance, _ => { });
        With(StrictObjCreator.Instance, _ => { });

        With(LaxObjCreator.Instance, StoreADuplicate);
    }

    private static void StoreADuplicate(GloSession session)
    {
        session.Store(new Lax { Mail = "a" });
        Assert.That(session.All<Lax>().ByMail.EqualTo("a").Count(), Is.EqualTo(2));
    }

    private void With(ObjCreator creator, Action<GloSession> use, Migration? migration = null)
    {
        var options = migration is null ? new GloOptions() : new GloOptions { Migrations = { migration } };
        using var database = (_backend ??= backend()).Open(creator, options);
        use(database.OpenSession());
        _backend.CheckHere(database);
    }

    [Persistent(Schema = "Lax", Name = "User")]
    internal sealed partial class Lax
    {
        [Indexed] public string Mail { get; set; } = "";
    }

    [Persistent(Schema = "Strict", Name = "User")]
    internal sealed partial class Strict
    {
        [Indexed(Unique = true)] public string Mail { get; set; } = "";
    }

    [Persistent(Schema = "Folded", Name = "User")]
    internal sealed partial class Folded
    {
        [Indexed(Unique = true, IgnoreCase = true)] public string Mail { get; set; } = "";
    }
}
