using Glo.Model;
using Glo.Protocol;
using Glo.UpperSeam;

namespace Glo.Client;

/// <summary>A snapshot on a server, or the part of a session that reads.</summary>
internal class RemoteReads(SessionStream stream) : IReadConnection, IAsyncDisposable
{
    private uint _lastView;

    protected SessionStream Stream => stream;

    /// <summary>Whether disposing must wait for the server, because others could notice what the session still holds.</summary>
    protected virtual bool HoldsAnything => false;

    public static async ValueTask<IReadConnection> OpenSnapshotAsync(ServerLink link, Rpc.Program program, Call call)
    {
        var stream = new SessionStream(link, new Rpc.Hello { Snapshot = program });
        try
        {
            await stream.WelcomeAsync(call).ConfigureAwait(false);
            return new RemoteReads(stream);
        }
        catch
        {
            stream.Close(waits: false);
            throw;
        }
    }

    public IRecordView Read() => new RemoteView(stream, ++_lastView, isFixed: false);

    public IRecordView OpenView() => new RemoteView(stream, ++_lastView, isFixed: true);

    public void Interrupt() => stream.Post(new Rpc.Request { Cancel = new Rpc.Cancel { IsClosing = true } });

    public void Dispose() => stream.Close(waits: HoldsAnything);

    public ValueTask DisposeAsync() => stream.CloseAsync(waits: HoldsAnything, Call.Async(CancellationToken.None));
}

/// <summary>A session on a server. The server learns of a transaction level only with the first write in it.</summary>
internal sealed class RemoteConnection(SessionStream stream) : RemoteReads(stream), IConnection, ILocks
{
    private int _depth;

    /// <summary>The server has at most this many levels open.</summary>
    private int _sentDepth;
    private int _heldLocks;

    /// <summary>Whether the server has work of its own to commit, even if the session has written nothing.</summary>
    public bool AlwaysCommits { get; init; }

    public ILocks Locks => this;

    protected override bool HoldsAnything => AlwaysCommits || _sentDepth > 0 || Volatile.Read(ref _heldLocks) > 0;

    public void Begin()
    {
        _depth++;
        _sentDepth = Math.Max(_sentDepth, AlwaysCommits ? 1 : 0);
    }

    public async ValueTask CommitAsync(WriteEffects effects, Call call)
    {
        if (_sentDepth == _depth)
        {
            var request = new Rpc.Request { Depth = _depth, Commit = Wire.Nothing };
            await WriteAsync(() => Stream.CallAsync(request, call, commits: _depth == 1), effects).ConfigureAwait(false);
        }

        LeaveLevel();
    }

    public async ValueTask RollbackAsync(Call call)
    {
        if (_sentDepth == _depth)
        {
            await Stream.FreeAsync(new Rpc.Request { Depth = _depth, Rollback = Wire.Nothing }, call).ConfigureAwait(false);
        }

        LeaveLevel();
    }

    public async ValueTask StoreAsync(WriteBatch batch, WriteEffects effects, Call call)
    {
        var upload = new Upload(Stream, batch);
        var written = await WriteAsync(() => upload.SendAsync(_depth, commits: _depth == 0, call), effects).ConfigureAwait(false);
        batch.Revisions.AddRange(written.Versions.Zip(written.Changed, (version, changed) => new Revision(version, changed)));
    }

    public async ValueTask DeleteAsync(IReadOnlyList<DeleteTarget> targets, WriteEffects effects, Call call)
    {
        var records = targets.Select(target => new StoredRecord(target.Id, target.Expected, 0, default).ToMessage());
        var request = new Rpc.Request { Depth = _depth, Delete = new Rpc.Delete { Targets = { records } } };
        await WriteAsync(() => Stream.CallAsync(request, call, commits: _depth == 0), effects).ConfigureAwait(false);
    }

    public async ValueTask ChangeAllAsync(BulkChange change, WriteEffects effects, Call call)
    {
        Stream.Features.RequireComputing("run ExecuteUpdate or ExecuteDelete");
        var request = new Rpc.Request { Depth = _depth, ChangeAll = change.ToMessage() };
        await WriteAsync(() => Stream.CallAsync(request, call, commits: _depth == 0), effects).ConfigureAwait(false);
    }

    public async ValueTask<TakenLock?> LockAsync(GraphScope scope, LockMode mode, bool waits, Call call)
    {
        var request = new Rpc.Request { Lock = new() { Scope = scope.ToMessage(), Mode = (Rpc.Mode)mode, Waits = waits } };
        if ((await Stream.CallAsync(request, call).ConfigureAwait(false)).Locked is not { } covered)
        {
            return null;
        }

        Interlocked.Increment(ref _heldLocks);
        return new TakenLock(new AsyncCleanup(way => UnlockAsync(request.Number, way)), covered.Ids_.ToIds().ToHashSet());
    }

    public async ValueTask<bool> IsFreeAsync(GraphScope scope, LockMode? mode, Call call)
    {
        var question = new Rpc.LockRequest { Scope = scope.ToMessage() };
        if (mode is not null)
        {
            question.Mode = (Rpc.Mode)mode;
        }

        return (await Stream.CallAsync(new Rpc.Request { IsFree = question }, call).ConfigureAwait(false)).Flag;
    }

    public async ValueTask<bool> AreReadableAsync(IEnumerable<ObjId> ids, Call call) =>
        (await Stream.CallAsync(new Rpc.Request { AreReadable = ids.ToMessage() }, call).ConfigureAwait(false)).Flag;

    private async ValueTask UnlockAsync(uint number, Call call)
    {
        await Stream.FreeAsync(new Rpc.Request { Unlock = number }, call).ConfigureAwait(false);
        Interlocked.Decrement(ref _heldLocks);
    }

    private void LeaveLevel()
    {
        _depth--;
        _sentDepth = Math.Min(_sentDepth, _depth);
    }

    private async ValueTask<Rpc.Written> WriteAsync(Func<ValueTask<Rpc.Response>> send, WriteEffects effects)
    {
        _sentDepth = _depth;
        try
        {
            var response = await send().ConfigureAwait(false);
            response.Written.AddTo(effects);
            return response.Written;
        }
        catch (CommitOutcomeUnknownException)
        {
            _depth = _sentDepth = 0;
            throw;
        }
    }
}
