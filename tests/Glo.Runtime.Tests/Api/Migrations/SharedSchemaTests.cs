namespace Glo.Tests.Schema;

/// <summary>A newer program changes the schema while an older one is running.</summary>
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
[TestFixtureSource(typeof(Backend), nameof(Backend.SharedKinds))]
internal sealed class SharedSchemaTests(Func<Backend> backend)
{
    private readonly Stack<IDisposable> _opened = [];
    private Backend? _backend;

    [TearDown]
    public void Close()
    {
        _opened.ToList().ForEach(database => database.Dispose());
        _backend?.Dispose();
    }

    [Test]
    public void AnOpenTransactionFailsAndTheSessionThenGoesOnAsAnOlderProgram()
    {
        using var older = Open(FirstObjCreator.Instance).OpenSession();
        using var changes = new Inbox<ObjChange>();
        var ada = new First.Person { Name = "Ada", Age = 1 };
        older.Store(ada);
        using var watch = older.All<First.Person>().Watch(changes.Add);
        var transaction = older.BeginTransaction();
        older.Store(new First.Person { Name = "unindexed", Age = 1 });

        var database = Open(SecondObjCreator.Instance);
        using var newer = database.OpenSession();
        Assert.That(
            transaction.Commit, Throws.TypeOf<SchemaMismatchException>().With.Message.Contains("changed the database's schema"));
        transaction.Dispose();
        Assert.That(changes.Take().Kind, Is.EqualTo(ChangeKind.Reload));

        var theirs = newer.All<Second.Person>().ByAge.Find(1)!;
        theirs.Score = 7;
        newer.Store(theirs);
        Assert.That(changes.Take(), Is.EqualTo(new ObjChange(ChangeKind.Changed, ada.ObjId)));
        older.Refresh(ada);
        ada.Age = 2;
        older.Store(ada);

        Assert.That(newer.All<Second.Person>().ByAge.Find(2)!.Score, Is.EqualTo(7));
        Assert.That(() => older.Store(new First.Person { Name = "twin", Age = 2 }), Throws.TypeOf<UniqueViolationException>());
        Assert.That(() => older.All<First.Person>().ByName.Count(),
            Throws.TypeOf<SchemaMismatchException>().With.Message.Contains("dropped"));
        _backend!.CheckHere(database);
    }

    [Test]
    public void AnOlderProgramThatStartsLeavesANewerOnesIndex()
    {
        Open(CountedBObjCreator.Instance).OpenSession().Store(new Counted.FromOne());
        using var newer = Open(CountedCObjCreator.Instance).OpenSession();

        Open(CountedBObjCreator.Instance).OpenSession().Store(new Counted.FromOne());
        Assert.That(newer.All<Counted.FromTwo>().ByStart.EqualTo(1).Count(), Is.EqualTo(2));
    }

    [Test]
    public void OfProgramsThatStartTogetherOneRunsTheMigrationAndTheOlderOneIsThenRefused()
    {
        using var older = Open(EurosObjCreator.Instance).OpenSession();
        older.Store(new RefusedChangeTests.Euros { Price = 2 });
        int runs = 0;
        var cents = new Migration("cents").Discard("Item.Price").ForEach<RefusedChangeTests.Cents>(
            (old, now) => now.Price = 100 * old.Get<int>("Price") * Interlocked.Increment(ref runs));

        var starting = Enumerable.Range(0, 3).Select(_ => Task.Factory.StartNew(
            () => Open(CentsObjCreator.Instance, cents), CancellationToken.None, TaskCreationOptions.LongRunning,
            TaskScheduler.Default)).ToList();

        Assert.That(starting.Select(task => task.Result.OpenSession().All<RefusedChangeTests.Cents>().Single().Price),
            Is.All.EqualTo(200));
        Assert.That(runs, Is.EqualTo(1));
        Assert.That(() => older.Store(new RefusedChangeTests.Euros()), Throws.TypeOf<SchemaMismatchException>());
        Assert.That(() => older.All<RefusedChangeTests.Euros>().Count(),
            Throws.TypeOf<SchemaMismatchException>().With.Message.Contains("Update"));
    }

    [Test]
    public void NothingIsCommittedDuringAMigrationAndOneThatFailsLetsWritersGoOn()
    {
        using var older = Open(EurosObjCreator.Instance).OpenSession();
        older.Store(new RefusedChangeTests.Euros { Price = 2 });
        Task? storing = null;
        var failing = new Migration("cents").Discard("Item.Price").ForEach("Item", (_, _) =>
        {
            storing = older.StoreAsync(new RefusedChangeTests.Euros()).AsTask();
            throw new FormatException($"stored: {storing.Wait(300)}");
        });

        Assert.That(
            () => Open(CentsObjCreator.Instance, failing), Throws.TypeOf<GloException>().With.Message.Contains("stored: False"));
        storing!.Wait();
        Assert.That(older.All<RefusedChangeTests.Euros>().Count(), Is.EqualTo(2));
    }

    private GloDatabase Open(ObjCreator creator, Migration? migration = null)
    {
        var database = (_backend ??= backend())
            .Open(creator, migration is null ? new GloOptions() : new GloOptions { Migrations = { migration } });
        lock (_opened)
        {
            _opened.Push(database);
            return database;
        }
    }
}
