namespace Glo.Tests;

/// <summary>Gives each test a new database and a session, and checks the database's integrity afterwards.</summary>
[TestFixtureSource(typeof(Backend), nameof(Backend.Kinds))]
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal abstract class DatabaseFixture(Func<Backend> backend) : IDisposable
{
    private Backend? _backend;

    protected TestDatabase Database { get; private set; } = null!;

    protected GloSession Session { get; private set; } = null!;

    protected bool IsRemote => _backend!.IsRemote;

    /// <summary>How many random steps a test takes. Each costs round trips on a remote database, which gets a fifth.</summary>
    protected int Steps(int count) => IsRemote ? count / 5 : count;

    [SetUp]
    public void OpenDatabase()
    {
        _backend = backend();
        Reopen();
    }

    [TearDown]
    public void CheckIntegrity() => Database?.Check();

    public void Dispose()
    {
        Database?.Dispose();
        _backend?.Dispose();
    }

    protected static void CollectGarbage()
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
    }

    protected void Reopen(GloOptions? options = null)
    {
        Database?.Dispose();
        Database = new TestDatabase(_backend!, options ?? new GloOptions());
        Session = Database.OpenSession();
    }

    protected T Stored<T>(T obj)
        where T : class
    {
        Session.Store(obj);
        return obj;
    }

    /// <summary>The committed object, as a session of its own loads it.</summary>
    protected T? Committed<T>(ObjId id)
        where T : class => Database.OpenSession().Get<T>(id);

    /// <summary>Changes an object through another session.</summary>
    protected void ChangeElsewhere<T>(ObjId id, Action<T> change)
        where T : class
    {
        using var other = Database.OpenSession();
        var obj = other.Get<T>(id)!;
        change(obj);
        other.Store(obj);
    }
}
