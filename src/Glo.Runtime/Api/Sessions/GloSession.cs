using System.Diagnostics.CodeAnalysis;
using Glo.Api;

namespace Glo;

/// <summary>
/// One client of a database. Within it, one stored object is one instance. It is tied to no thread, but takes one call at a
/// time. A call outside a transaction is one, and a call that throws changes nothing.
/// </summary>
public sealed class GloSession : IDisposable, IAsyncDisposable
{
    private readonly SessionCore _core;

    internal GloSession(SessionCore core, string name) => (_core, Name) = (core, name);

    /// <summary>What errors, lock listings and watches call this session.</summary>
    public string Name { get; }

    /// <summary>
    /// Whether loaded objects without unsaved edits follow the database by themselves, between calls and outside transactions.
    /// That work, and the callbacks of watches, run on the synchronization context on which this was set.
    /// </summary>
    /// <exception cref="GloException">It is set to true on a thread without a synchronization context.</exception>
    public bool AutoRefresh
    {
        get => _core.Watches.Refresher is not null;
        set => _core.Watches.SetAutoRefresh(value);
    }

    /// <summary>Whether <see cref="SaveChanges"/> would write anything. This compares every loaded object, in memory.</summary>
    [System.Diagnostics.DebuggerBrowsable(System.Diagnostics.DebuggerBrowsableState.Never)]
    public bool HasChanges => _core.Stores.HasChanges();

    /// <summary>All objects of a class and its subclasses, with its indexes as <c>By…</c> properties.</summary>
    /// <exception cref="GloException">The class is not in the database's schema.</exception>
    public AllSet<T> All<T>()
        where T : class => _core.All<T>();

    /// <summary>
    /// All objects of a class and its subclasses, for LINQ that runs in the database: projections, groups and joins too. The
    /// namespace <c>Glo.Linq</c> has its asynchronous endings.
    /// </summary>
    /// <exception cref="GloException">The class is not in the database's schema.</exception>
    public IQueryable<T> Query<T>()
        where T : class => _core.Query<T>();

    /// <summary>The object with an id, or null if there is none of this class.</summary>
    public T? Get<T>(ObjId id)
        where T : class => Call.Result(_core.Reads.GetAsync<T>(id, isTracked: true, Call.Blocking));

    /// <inheritdoc cref="Get"/>
    public ValueTask<T?> GetAsync<T>(ObjId id, CancellationToken cancellationToken = default)
        where T : class => _core.Reads.GetAsync<T>(id, isTracked: true, Call.Async(cancellationToken));

    /// <summary>
    /// Inserts or updates an object and the edited objects within the depth, and inserts every new object that they refer
    /// to. Edits beyond the depth are not written. Outside a transaction the change is durable when this returns.
    /// </summary>
    /// <exception cref="ConflictException">An edited object was changed by another store since it was read.</exception>
    /// <exception cref="UniqueViolationException">A unique key is taken.</exception>
    /// <exception cref="ObjectDeletedException">The object, or one that it newly refers to, has been deleted.</exception>
    /// <exception cref="LockException">Another session holds one of the objects for too long.</exception>
    public void Store(object obj, DeepMode depth = DeepMode.Shallow) =>
        Call.Finish(_core.Stores.StoreAsync(StoreRoots.One(obj), depth, Call.Blocking));

    /// <inheritdoc cref="Store"/>
    public ValueTask StoreAsync(object obj, DeepMode depth, CancellationToken cancellationToken = default) =>
        _core.Stores.StoreAsync(StoreRoots.One(obj), depth, Call.Async(cancellationToken));

    /// <inheritdoc cref="Store"/>
    public ValueTask StoreAsync(object obj, CancellationToken cancellationToken = default) =>
        StoreAsync(obj, DeepMode.Shallow, cancellationToken);

    /// <summary>Stores several objects as one call: all or none.</summary>
    /// <inheritdoc cref="Store" path="/exception"/>
    public void StoreAll(IEnumerable<object> objects, DeepMode depth = DeepMode.Shallow) =>
        Call.Finish(_core.Stores.StoreAsync(StoreRoots.Several(Listed(objects)), depth, Call.Blocking));

    /// <inheritdoc cref="StoreAll"/>
    public ValueTask StoreAllAsync(IEnumerable<object> objects, DeepMode depth, CancellationToken cancellationToken = default) =>
        _core.Stores.StoreAsync(StoreRoots.Several(Listed(objects)), depth, Call.Async(cancellationToken));

    /// <inheritdoc cref="StoreAll"/>
    public ValueTask StoreAllAsync(IEnumerable<object> objects, CancellationToken cancellationToken = default) =>
        StoreAllAsync(objects, DeepMode.Shallow, cancellationToken);

    /// <summary>
    /// Stores every edited object that the session has loaded or stored, and the new objects and edited copies that they refer
    /// to: all or none. Returns how many objects it wrote.
    /// </summary>
    /// <inheritdoc cref="Store" path="/exception"/>
    public int SaveChanges() => Call.Result(_core.Stores.SaveChangesAsync(Call.Blocking));

    /// <inheritdoc cref="SaveChanges"/>
    public ValueTask<int> SaveChangesAsync(CancellationToken cancellationToken = default) =>
        _core.Stores.SaveChangesAsync(Call.Async(cancellationToken));

    /// <summary>
    /// Inserts an instance and its dependents as new objects, with new ids, whatever they were before. The objects that they
    /// stood for stay as they are.
    /// </summary>
    /// <inheritdoc cref="Store" path="/exception"/>
    public void StoreAsNew(object obj) => Call.Finish(_core.Stores.StoreAsNewAsync(obj, Call.Blocking));

    /// <inheritdoc cref="StoreAsNew"/>
    public ValueTask StoreAsNewAsync(object obj, CancellationToken cancellationToken = default) =>
        _core.Stores.StoreAsNewAsync(obj, Call.Async(cancellationToken));

    /// <summary>Gives a new object its id before it is stored, and returns it. An object that has an id keeps it.</summary>
    public ObjId AssignId(object obj) => Call.Result(_core.Stores.AssignIdAsync(obj, Call.Blocking));

    /// <inheritdoc cref="AssignId"/>
    public ValueTask<ObjId> AssignIdAsync(object obj, CancellationToken cancellationToken = default) =>
        _core.Stores.AssignIdAsync(obj, Call.Async(cancellationToken));

    /// <summary>Deletes an object with its dependents. Returns false if it was gone already.</summary>
    /// <exception cref="ReferencedObjectException">Another object refers to one of them, with no delete rule.</exception>
    /// <exception cref="ConflictException">The object was changed by another store since it was read.</exception>
    /// <exception cref="LockException">Another session holds one of the objects for too long.</exception>
    public bool Delete(object obj) => Call.Result(_core.Deletes.DeleteAsync([obj], Call.Blocking));

    /// <inheritdoc cref="Delete(object)"/>
    public ValueTask<bool> DeleteAsync(object obj, CancellationToken cancellationToken = default) =>
        _core.Deletes.DeleteAsync([obj], Call.Async(cancellationToken));

    /// <summary>Deletes the object with an id, at whatever version, without loading it. Returns false if there is none.</summary>
    /// <exception cref="ReferencedObjectException">Another object refers to it or a dependent, with no delete rule.</exception>
    /// <exception cref="LockException">Another session holds one of the objects for too long.</exception>
    public bool Delete(ObjId id) => Delete((object)id);

    /// <inheritdoc cref="Delete(ObjId)"/>
    public ValueTask<bool> DeleteAsync(ObjId id, CancellationToken cancellationToken = default) =>
        DeleteAsync((object)id, cancellationToken);

    /// <summary>Deletes several objects as one call, so they may refer to each other.</summary>
    /// <inheritdoc cref="Delete(object)" path="/exception"/>
    public void DeleteAll(IEnumerable<object> objects) => Call.Result(_core.Deletes.DeleteAsync(Listed(objects), Call.Blocking));

    /// <inheritdoc cref="DeleteAll"/>
    public async ValueTask DeleteAllAsync(IEnumerable<object> objects, CancellationToken cancellationToken = default) =>
        await _core.Deletes.DeleteAsync(Listed(objects), Call.Async(cancellationToken)).ConfigureAwait(false);

    /// <summary>Reads an object and the loaded objects within the depth again. This overwrites unsaved edits.</summary>
    /// <exception cref="ObjectDeletedException">The object has been deleted.</exception>
    public void Refresh(object obj, DeepMode depth = DeepMode.Shallow) =>
        Call.Finish(_core.Refreshes.RefreshAsync(obj, depth, Call.Blocking));

    /// <inheritdoc cref="Refresh"/>
    public ValueTask RefreshAsync(object obj, DeepMode depth, CancellationToken cancellationToken = default) =>
        _core.Refreshes.RefreshAsync(obj, depth, Call.Async(cancellationToken));

    /// <inheritdoc cref="Refresh"/>
    public ValueTask RefreshAsync(object obj, CancellationToken cancellationToken = default) =>
        RefreshAsync(obj, DeepMode.Shallow, cancellationToken);

    /// <summary>The version that an instance has, when that was stored, and when the object was created.</summary>
    /// <exception cref="ObjectDeletedException">The object has been deleted.</exception>
    public ObjInfo GetInfo(object obj) => Call.Result(_core.Reads.GetInfoAsync(obj, Call.Blocking));

    /// <inheritdoc cref="GetInfo"/>
    public ValueTask<ObjInfo> GetInfoAsync(object obj, CancellationToken cancellationToken = default) =>
        _core.Reads.GetInfoAsync(obj, Call.Async(cancellationToken));

    /// <summary>Starts a transaction, or one within the open one. Disposing it without a commit rolls it back.</summary>
    public GloTransaction BeginTransaction() => _core.Transactions.Begin();

    /// <summary>Fixes the latest committed state for reading. This session's open transaction is no part of it.</summary>
    public GloSnapshot BeginSnapshot() => Call.Result(GloSnapshot.BeginAsync(_core, Call.Blocking));

    /// <inheritdoc cref="BeginSnapshot"/>
    public ValueTask<GloSnapshot> BeginSnapshotAsync(CancellationToken cancellationToken = default) =>
        GloSnapshot.BeginAsync(_core, Call.Async(cancellationToken));

    /// <summary>
    /// Locks all objects within a depth, or none, waiting in turn if need be, and brings those that are loaded and unedited up
    /// to date.
    /// </summary>
    /// <param name="target">A stored object, or a lazy list or set, whose entries the lock then follows.</param>
    /// <param name="mode">What the lock assures and denies.</param>
    /// <param name="depth">How far it reaches along the stored references.</param>
    /// <exception cref="LockException">The wait timed out, or would be a deadlock.</exception>
    /// <exception cref="ObjectDeletedException">The object has been deleted.</exception>
    public GloLock Lock(object target, LockMode mode, DeepMode depth = DeepMode.Shallow) =>
        Call.Result(_core.Locks.LockAsync(target, mode, depth, waits: true, Call.Blocking))!;

    /// <inheritdoc cref="Lock"/>
    public ValueTask<GloLock> LockAsync(
        object target, LockMode mode, DeepMode depth = DeepMode.Shallow, CancellationToken cancellationToken = default) =>
        _core.Locks.LockAsync(target, mode, depth, waits: true, Call.Async(cancellationToken))!;

    /// <summary>Like <see cref="Lock"/>, but returns null instead of waiting.</summary>
    /// <exception cref="ObjectDeletedException">The object has been deleted.</exception>
    public GloLock? TryLock(object target, LockMode mode, DeepMode depth = DeepMode.Shallow) =>
        Call.Result(_core.Locks.LockAsync(target, mode, depth, waits: false, Call.Blocking));

    /// <inheritdoc cref="TryLock"/>
    public ValueTask<GloLock?> TryLockAsync(
        object target, LockMode mode, DeepMode depth = DeepMode.Shallow, CancellationToken cancellationToken = default) =>
        _core.Locks.LockAsync(target, mode, depth, waits: false, Call.Async(cancellationToken));

    /// <summary>Whether <see cref="TryLock"/> would succeed now. This takes nothing.</summary>
    public bool CanLock(object target, LockMode mode, DeepMode depth = DeepMode.Shallow) =>
        Call.Result(_core.Locks.IsFreeAsync(target, mode, depth, Call.Blocking));

    /// <inheritdoc cref="CanLock"/>
    public ValueTask<bool> CanLockAsync(
        object target, LockMode mode, DeepMode depth = DeepMode.Shallow, CancellationToken cancellationToken = default) =>
        _core.Locks.IsFreeAsync(target, mode, depth, Call.Async(cancellationToken));

    /// <summary>
    /// Whether the object exists and no lock would make this session wait for an access to it now. This takes nothing.
    /// </summary>
    public bool IsPossible(object obj, Access access) => Call.Result(_core.Locks.IsPossibleAsync(obj, access, Call.Blocking));

    /// <inheritdoc cref="IsPossible"/>
    public ValueTask<bool> IsPossibleAsync(object obj, Access access, CancellationToken cancellationToken = default) =>
        _core.Locks.IsPossibleAsync(obj, access, Call.Async(cancellationToken));

    /// <summary>Reports the committed changes within a depth, in their order, one at a time and on another thread.</summary>
    /// <param name="target">A stored object, or a lazy list or set, whose entries the watch then follows.</param>
    /// <param name="callback">Hears of each change. It must not use a session that another thread is using.</param>
    /// <param name="depth">How far the watch reaches along the stored references.</param>
    public GloWatch Watch(object target, Action<ObjChange> callback, DeepMode depth = DeepMode.Shallow) =>
        _core.Watches.Of(target, depth).Calling(callback);

    /// <summary>
    /// Like <see cref="Watch"/>. The watch starts with this call, and ends with the loop over it, the token or the session.
    /// </summary>
    public IAsyncEnumerable<ObjChange> WatchAsync(
        object target, DeepMode depth = DeepMode.Shallow, CancellationToken cancellationToken = default) =>
        _core.Watches.Of(target, depth).AsStream(cancellationToken);

    /// <summary>Reports each object on which any session takes or frees an explicit lock.</summary>
    public GloWatch WatchLocks(Action<LockChange> callback) => _core.Watches.OfLocks().Calling(callback);

    /// <inheritdoc cref="WatchLocks"/>
    public IAsyncEnumerable<LockChange> WatchLocksAsync(CancellationToken cancellationToken = default) =>
        _core.Watches.OfLocks().AsStream(cancellationToken);

    /// <summary>Reports each session that opens or closes.</summary>
    public GloWatch WatchSessions(Action<SessionChange> callback) => _core.Watches.OfSessions().Calling(callback);

    /// <inheritdoc cref="WatchSessions"/>
    public IAsyncEnumerable<SessionChange> WatchSessionsAsync(CancellationToken cancellationToken = default) =>
        _core.Watches.OfSessions().AsStream(cancellationToken);

    /// <summary>Ends its transaction, locks, watches and snapshots. Loaded objects stay usable, but load nothing more.</summary>
    public void Dispose() => _core.Gate.Close();

    /// <inheritdoc cref="Dispose"/>
    public ValueTask DisposeAsync() => _core.Gate.CloseAsync(Call.Async(CancellationToken.None));

    // The sequence may be a query of this session, so it is read before the call starts.
    private static List<object> Listed([NotNull] IEnumerable<object>? objects)
    {
        ArgumentNullException.ThrowIfNull(objects);
        return [.. objects];
    }
}
