using System.Diagnostics.CodeAnalysis;
using Glo.Common;
using Glo.Infrastructure;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>The parts of a session or a snapshot, and the rule that they serve one call at a time.</summary>
[SuppressMessage("Design", "CA1001", Justification = "Close disposes, once no call is running.")]
internal sealed class SessionCore
{
    private const int Busy = 1;
    private const int Closed = 2;

    private readonly HashSet<IDisposable> _owned = [];
    private List<Action>? _afterCall;
    private Measurement? _measurement;
    private Rehasher? _rehasher;
    private int _state;
    private bool _isCallAsync;

    public SessionCore(IReadConnection connection, SharedDatabase database)
    {
        (Source, Database, Identity, Classes) = (connection, database, database.Host.Identity, database.Classes);
        Transactions = new TransactionStack(this);
        Map = new IdentityMap(() => Changes, () => Transactions.IsOpen);
        Journal = new Journal(Map);
        Loader = new ObjectLoader(this);
        Reads = new SessionReads(this);
    }

    public IReadConnection Source { get; }

    /// <summary>A snapshot has none, and offers no call that needs one.</summary>
    public IConnection Connection => (IConnection)Source;

    public bool IsSnapshot => Source is not IConnection;

    public SharedDatabase Database { get; }

    public DatabaseIdentity Identity { get; }

    public ClassBindings Classes { get; }

    public IdAllocator Ids => Database.Ids;

    public IdentityMap Map { get; }

    public Freshness Freshness { get; } = new();

    public Journal Journal { get; }

    public TransactionStack Transactions { get; }

    public ObjectLoader Loader { get; }

    public SessionReads Reads { get; }

    public SessionWrites Writes => field ??= new SessionWrites(this);

    public ChangeDetector ChangeDetector => field ??= new ChangeDetector(this);

    public ChangeScanner Changes => field ??= new ChangeScanner(this);

    public Rehasher Rehasher => _rehasher ??= new Rehasher(this);

    public AutoRefresher? Refresher { get; set; }

    /// <summary>That of the running call, if anyone listens.</summary>
    public Measurement? Measurement => _measurement;

    public bool IsClosed => (Volatile.Read(ref _state) & Closed) != 0;

    // An expression tree finds the operators of decimal by reflection, in the program's own code, before Glo sees it.
    [DynamicDependency(DynamicallyAccessedMemberTypes.PublicMethods, typeof(decimal))]
    public AllSet<T> All<T>()
        where T : class => new(new SelectionSource(this, Classes.Of(typeof(T)).All, IsTracked: true));

    /// <summary>Starts a call, which ends when the scope is disposed.</summary>
    public Scope Enter(Call call)
    {
        call.Token.ThrowIfCancellationRequested();
        var scope = TryEnter() ?? throw new GloException(IsClosed
            ? $"The {(IsSnapshot ? "snapshot" : "session")} is closed. "
                + "Keep it open while you use it and its lazy references, or open another."
            : "The session is in the middle of another call. Await each call before the next, or give each thread a session.");
        _isCallAsync = call.IsAsync;
        return scope;
    }

    /// <summary>Starts a call that shows in metrics and traces.</summary>
    public Scope Enter(Call call, string operation)
    {
        var scope = Enter(call);
        _measurement = Telemetry.OfSessions.Start(operation, Database.Address);
        return scope;
    }

    public void NoteFailure(Exception cause) => _measurement?.Fail(cause);

    public Scope? TryEnter()
    {
        if (Interlocked.CompareExchange(ref _state, Busy, 0) != 0)
        {
            return null;
        }

        Map.Trim();
        return new Scope(this);
    }

    /// <summary>Runs the user's code once the call has ended, so that it can use the session.</summary>
    public void AfterCall(Action? action)
    {
        if (action is not null)
        {
            (_afterCall ??= []).Add(action);
        }
    }

    /// <summary>Disposes something when the session closes, or before that when the result is disposed.</summary>
    public AsyncCleanup Own(IDisposable resource)
    {
        lock (_owned)
        {
            _owned.Add(resource);
        }

        return new AsyncCleanup(call =>
        {
            lock (_owned)
            {
                _owned.Remove(resource);
            }

            return call.Close(resource);
        });
    }

    /// <summary>
    /// If a call is running, that call finishes the closing, so that a commit keeps its locks until it is done.
    /// </summary>
    public ValueTask CloseAsync(Call call)
    {
        int before = Interlocked.Or(ref _state, Closed);
        if (before == Busy)
        {
            Source.Interrupt();
        }

        return before == 0 ? ReleaseAsync(call) : default;
    }

    /// <inheritdoc cref="CloseAsync"/>
    public void Close() => Call.Finish(CloseAsync(Call.Blocking));

    /// <summary>An object that the user passed, which must be persistent and not of another database.</summary>
    public IPersistent Accept(object obj)
    {
        ArgumentNullException.ThrowIfNull(obj);
        var binding = Classes.Of(obj.GetType());
        var instance = (IPersistent)obj;
        EnsureOwn(instance.State.Database, binding.Schema.Name, instance.State.Id);
        return instance;
    }

    /// <summary>Like <see cref="Accept"/>, for a call that makes no sense on a new object.</summary>
    public IPersistent AcceptStored(object obj, string verb) => Accept(obj) is { State.Revision.IsStored: true } instance
        ? instance
        : throw new GloException($"Cannot {verb} this {obj.GetType().Name}: it is not stored. Store it first.");

    public void EnsureOwn(DatabaseIdentity? database, string className, ObjId id)
    {
        if (database is not null && database != Identity)
        {
            throw new GloException(
                $"{className} {id} belongs to another database. "
                + "Use a session of that one, or copy it into this one with StoreAsNew.");
        }
    }

    private async ValueTask ReleaseAsync(Call call)
    {
        IDisposable[] owned;
        lock (_owned)
        {
            owned = [.. _owned];
            _owned.Clear();
        }

        foreach (var resource in owned)
        {
            await call.Close(resource).ConfigureAwait(false);
        }

        Refresher?.Dispose();
        Transactions.Abandon();
        await call.Close(Source).ConfigureAwait(false);
        Map.Dispose();
    }

    private void Exit()
    {
        var rehashed = _rehasher?.Settle();
        var actions = _afterCall;
        _measurement?.End();
        (_afterCall, _measurement) = (null, null);
        if (Interlocked.And(ref _state, ~Busy) == (Busy | Closed))
        {
            // An asynchronous call cannot wait here, so what needs the network ends after it.
            _ = ReleaseAsync(_isCallAsync ? Call.Async(CancellationToken.None) : Call.Blocking).AsTask();
        }

        Refresher?.ResumeIfDeferred();
        actions?.ForEach(action => action());
        if (rehashed is not null)
        {
            Rehasher.Finish(rehashed, hasProgramRun: actions is not null);
        }
    }

    internal readonly struct Scope(SessionCore session) : IDisposable
    {
        public void Dispose() => session.Exit();
    }
}
