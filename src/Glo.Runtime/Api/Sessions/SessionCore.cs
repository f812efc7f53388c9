using System.Diagnostics.CodeAnalysis;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>
/// Builds the parts of a session or a snapshot, and gives each what it needs. Only the public types call into it. The parts that
/// a plain read does not need are built on first use, so that a session is cheap to open.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The gate has it released, once no call is running.")]
internal sealed class SessionCore : ICallHooks
{
    private readonly IReadConnection _source;
    private readonly TransactionState _transaction = new();
    private readonly Freshness _freshness = new();
    private readonly Journal _journal;
    private readonly ChangeDetector _detector;
    private readonly ObjectLoader _loader;
    private TransactionStack? _transactions;
    private SessionWatches? _watches;

    public SessionCore(IReadConnection source, SharedDatabase database)
    {
        (_source, Database) = (source, database);
        Gate = new CallGate(this, source, database.Address);
        Map = new IdentityMap(database, _transaction);
        _journal = new Journal(Map, _transaction);
        _detector = new ChangeDetector(database);
        Rehasher = new Rehasher(database, Gate, Map, _journal, _detector);
        var loaded = new LoadedObjects(database.Classes, Map, _transaction, _freshness, _detector);
        _loader = new ObjectLoader(database, Gate, Map, loaded, _detector, Rehasher, NewLazyLoader);
        Reads = new SessionReads(database, Gate, source, _loader, _detector, _transaction);
    }

    public SharedDatabase Database { get; }

    public CallGate Gate { get; }

    public IdentityMap Map { get; }

    public Rehasher Rehasher { get; }

    public SessionReads Reads { get; }

    public SessionRefreshes Refreshes => field ??= new(Database, Gate, _source, Map, _journal, _loader, _detector);

    public SessionStores Stores => field ??= new(Database, Gate, Connection, Map, _journal, Transactions, NewWalk());

    public SessionDeletes Deletes => field ??= new(Database, Gate, Connection, _journal, Transactions);

    public SessionBulk Bulk => Gate.IsSnapshot
        ? throw new GloException("A snapshot is read-only. Run ExecuteUpdate and ExecuteDelete on a session.")
        : field ??= new(Gate, Connection, Map, _journal, Transactions, Refreshes);

    public SessionLocks Locks => field ??= new(Database, Gate, Connection, Refreshes);

    public SessionWatches Watches => _watches ??= new(Database, Gate, NewRefresher);

    public TransactionStack Transactions =>
        _transactions ??= new(Gate, Connection, _transaction, _journal, _freshness, Refreshes, NewScrubber());

    /// <summary>A snapshot has none, and offers no call that needs one.</summary>
    private IConnection Connection => (IConnection)_source;

    // An expression tree finds the operators of decimal by reflection, in the program's own code, before Glo sees it.
    [DynamicDependency(DynamicallyAccessedMemberTypes.PublicMethods, typeof(decimal))]
    public AllSet<T> All<T>()
        where T : class => new(new SelectionSource(this, Database.Classes.Of(typeof(T)).All, IsTracked: true));

    [DynamicDependency(DynamicallyAccessedMemberTypes.PublicMethods, typeof(decimal))]
    public IQueryable<T> Query<T>()
        where T : class => new StoredQuery<T>(new QueryProvider(this, Database.Classes.Of(typeof(T)).Schema));

    void ICallHooks.AfterEnter() => Map.Trim();

    void ICallHooks.BeforeExit() => Rehasher.Settle();

    void ICallHooks.AfterExit() => _watches?.Refresher?.ResumeIfDeferred();

    async ValueTask ICallHooks.ReleaseAsync(Call call)
    {
        _watches?.Refresher?.Dispose();
        _transactions?.Abandon();
        await call.Close(_source).ConfigureAwait(false);
        Map.Dispose();
    }

    private SessionLazyLoader NewLazyLoader(bool isTracked) => new(Database, Gate, _source, _loader, _journal, isTracked);

    private StoreWalk NewWalk() => new(Database, _source, Map, _journal, _detector, Rehasher, _loader.TrackedLazy);

    private InstanceScrubber NewScrubber() => new(Database, Gate, Map, _journal, _detector, Rehasher);

    private AutoRefresher NewRefresher(SynchronizationContext context) =>
        new(Database, Gate, Map, _transaction, _loader, Refreshes, context);
}
