using System.Collections.Concurrent;
using Glo.Engine;
using Glo.Model;
using Glo.Protocol;
using Glo.UpperSeam;
using Kind = Glo.Protocol.Messages.Request.KindOneofCase;

namespace Glo.Server;

/// <summary>Answers a session from a connection to the engine.</summary>
internal sealed class SessionHandler(LocalConnection connection, DatabaseSchema schema, SessionContext context) : IRequestHandler
{
    private const int MaxLevels = 4096;

    private readonly ServedViews _views = new(connection, schema);
    private readonly ConcurrentDictionary<uint, IDisposable> _locks = new(concurrencyLevel: 1, capacity: 1);
    private readonly GloRole _role = context.Token.RoleFor(context.Database.Name);
    private IDisposable? _transactionSlot;

    /// <summary>The last commit, whose outcome is kept until the client has surely received it.</summary>
    private Guid? _unconfirmedCommit;

    /// <summary>The change of schema that the session makes, if any. It ends with the session's transaction.</summary>
    public SchemaChange? Change { get; init; }

    private DatabaseSchema Schema => _views.Schema;

    public async ValueTask<Rpc.Response> HandleAsync(Rpc.Request request, Call call) => request.KindCase switch
    {
        _ when Change is not null && connection.Depth == 0 => throw Wire.Invalid("its change of schema has ended"),
        Kind.Commit when Change is { IsAtLastStage: false } && connection.Depth == 1 && request.Depth <= 1 =>
            throw Wire.Invalid("it commits a change of schema before its last migration"),
        Kind.DeleteOrphans or Kind.NextMigration => new() { Flag = await EndMigrationAsync(request.KindCase, call) },
        Kind.Read => new() { Read = await _views.ReadAsync(request.Read, call) },
        Kind.Store or Kind.Delete or Kind.ChangeAll or Kind.Commit or Kind.Rollback =>
            new() { Written = await WriteAsync(request, call) },
        Kind.Lock => new() { Locked = await LockAsync(request, call) },
        Kind.IsFree => new() { Flag = await IsFreeAsync(request.IsFree, call) },
        Kind.AreReadable => new() { Flag = await connection.Locks.AreReadableAsync(request.AreReadable.Ids_.ToIds(), call) },
        _ => throw Wire.Invalid("a session has no such request"),
    };

    public void EndView(uint view) => _views.End(view);

    public ValueTask UnlockAsync(uint number) =>
        _locks.TryRemove(number, out var held) ? Call.Async(CancellationToken.None).Close(held) : default;

    public void Interrupt() => connection.Interrupt();

    public void NoteAnswerReceived()
    {
        if (_unconfirmedCommit is { } id)
        {
            _unconfirmedCommit = null;
            context.Database.Engine.Store.ForgetCommit(id);
        }
    }

    public ValueTask DisposeAsync()
    {
        _transactionSlot?.Dispose();
        return connection.DisposeAsync();
    }

    private async ValueTask<bool> EndMigrationAsync(Kind step, Call call)
    {
        Wire.Require(Change is { IsAtLastStage: false } && connection.Depth == 1, "it is not between two migrations");
        _views.EndCurrent();
        try
        {
            await (step == Kind.DeleteOrphans ? Change.DeleteOrphansAsync(call) : Change.AdvanceAsync(call));
        }
        catch
        {
            // Tables that are half way between two schemas must never be committed.
            await connection.RollbackAsync(call.Uncancellable);
            throw;
        }

        _views.Schema = Change.Schema;
        return true;
    }

    private async ValueTask<Rpc.Written> WriteAsync(Rpc.Request request, Call call)
    {
        var effects = new WriteEffects();
        var batch = new WriteBatch { IsFromClient = true };
        _views.EndCurrent();
        connection.CommitId = Wire.CommitIdOf(context.Id, request.Number);
        try
        {
            var running = request.KindCase switch
            {
                Kind.Store => StoreAsync(request, batch, effects, call),
                Kind.Delete => Enter(request.Depth).DeleteAsync([.. request.Delete.Targets.Select(TargetOf)], effects, call),
                Kind.ChangeAll =>
                    Enter(request.Depth).ChangeAllAsync(QueryReader.ChangeOf(request.ChangeAll, Schema), effects, call),

                // The server never opened a level in which nothing was written.
                _ when connection.Depth == 0 || connection.Depth < request.Depth => default,
                _ when connection.Depth > request.Depth =>
                    throw Wire.Invalid("it ends a transaction with an open level within it"),
                Kind.Commit => connection.CommitAsync(effects, call),
                _ => connection.RollbackAsync(call.Uncancellable),
            };
            await running;
        }
        finally
        {
            if (connection.Depth == 0)
            {
                Interlocked.Exchange(ref _transactionSlot, null)?.Dispose();
            }
        }

        _unconfirmedCommit = effects.Commit is null ? null : connection.CommitId;
        return effects.ToMessage(batch.Revisions);

        static DeleteTarget TargetOf(Rpc.Record target) => new(new ObjId(target.Id), target.ToRecord().Revision);
    }

    private async ValueTask StoreAsync(Rpc.Request request, WriteBatch batch, WriteEffects effects, Call call)
    {
        Enter(request.Depth);
        PulledBlob.Fill(batch, request.Store, context.Stream);
        var counters = batch.Writes.Select(write => write.Id.Counter).Concat(batch.Blobs.Select(content => content.Blob.Id));
        long highest = counters.Append(0).Max();
        BatchRules.Verify(batch, Schema, await context.Database.IdCeilingAsync(highest, call), RecordRules.Refused);
        await connection.StoreAsync(batch, effects, call);
    }

    /// <summary>Opens the levels that the client has, for a write.</summary>
    private LocalConnection Enter(int depth)
    {
        RequireWriteRole();
        if (depth > MaxLevels)
        {
            throw new LimitExceededException(
                $"Transactions on a server may nest at most {MaxLevels} deep. Commit the inner ones.");
        }

        _transactionSlot ??= depth > 0 ? context.Transactions.Take() : null;
        while (connection.Depth < depth)
        {
            connection.Begin();
        }

        return connection.Depth == depth ? connection : throw Wire.Invalid("it is outside a transaction that is still open");
    }

    private async ValueTask<Rpc.Ids?> LockAsync(Rpc.Request request, Call call)
    {
        RequireWriteRole();
        _views.EndCurrent();
        var scope = ScopeOf(request.Lock);
        var mode = Wire.Defined((LockMode)request.Lock.Mode);
        Wire.Require(!_locks.ContainsKey(request.Number), "it has the number of an earlier lock");
        var taken = await connection.Locks.LockAsync(scope, mode, request.Lock.Waits, call);
        if (taken is not null)
        {
            _locks[request.Number] = taken.Handle;
        }

        return taken?.Covered.ToMessage();
    }

    /// <summary>For a token that may not write, no lock is ever free.</summary>
    private async ValueTask<bool> IsFreeAsync(Rpc.LockRequest question, Call call)
    {
        _views.EndCurrent();
        return (!question.HasMode || _role >= GloRole.Write)
            && await connection.Locks.IsFreeAsync(
                ScopeOf(question), question.HasMode ? Wire.Defined((LockMode)question.Mode) : null, call);
    }

    private Common.GraphScope ScopeOf(Rpc.LockRequest request) =>
        request.Scope?.ToScope(Schema) ?? throw Wire.Invalid("it has no scope");

    private void RequireWriteRole()
    {
        if (_role < GloRole.Write)
        {
            throw Databases.Denied(context.Token, context.Database.Name, _role, GloRole.Write);
        }
    }
}
