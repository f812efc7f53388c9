using Glo.Api;

namespace Glo;

/// <summary>
/// The database as one commit left it: read-only, with instances of its own, and denied nothing by any lock. It takes one
/// call at a time, and ends with its session. While it is open, the space of changed objects is not reused.
/// </summary>
public sealed class GloSnapshot : IDisposable, IAsyncDisposable
{
    private readonly SessionCore _core;
    private readonly AsyncCleanup _end;

    private GloSnapshot(SessionCore core, AsyncCleanup end) => (_core, _end) = (core, end);

    /// <inheritdoc cref="GloSession.All"/>
    public AllSet<T> All<T>()
        where T : class => _core.All<T>();

    /// <inheritdoc cref="GloSession.Query"/>
    public IQueryable<T> Query<T>()
        where T : class => _core.Query<T>();

    /// <inheritdoc cref="GloSession.Get"/>
    public T? Get<T>(ObjId id)
        where T : class => Call.Result(_core.Reads.GetAsync<T>(id, isTracked: true, Call.Blocking));

    /// <inheritdoc cref="GloSession.Get"/>
    public ValueTask<T?> GetAsync<T>(ObjId id, CancellationToken cancellationToken = default)
        where T : class => _core.Reads.GetAsync<T>(id, isTracked: true, Call.Async(cancellationToken));

    /// <summary>Ends the snapshot. Its objects stay usable, but load nothing more.</summary>
    public void Dispose() => _end.Dispose();

    /// <inheritdoc cref="Dispose"/>
    public ValueTask DisposeAsync() => _end.DisposeAsync();

    internal static async ValueTask<GloSnapshot> BeginAsync(SessionCore session, Call call)
    {
        using var scope = session.Gate.Enter(call);
        var state = await session.Database.Host.OpenSnapshotAsync(call).ConfigureAwait(false);
        var snapshot = new SessionCore(state, session.Database);
        return new GloSnapshot(snapshot, session.Gate.Own(new AsyncCleanup(snapshot.Gate.CloseAsync)));
    }
}
