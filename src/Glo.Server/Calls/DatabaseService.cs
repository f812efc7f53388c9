using Glo.Engine;
using Glo.Protocol;
using Grpc.Core;
using Microsoft.Extensions.Logging;

namespace Glo.Server;

/// <summary>The calls of glo.proto, each with the role that it needs.</summary>
internal sealed class DatabaseService(GloServerOptions options, Databases databases, Clients clients, ILoggerFactory loggers)
    : Rpc.Database.DatabaseBase
{
    private const int MaxIdsAtOnce = 1 << 26;

    private readonly ILogger _logger = loggers.CreateLogger(ServerLog.Category);

    public override Task<Rpc.Opened> Open(Rpc.OpenRequest request, ServerCallContext context) =>
        AnswerAsync(context, async call =>
        {
            var token = Tokens.CallerOf(context);
            var database = databases.Find(request.Database, token, GloRole.Read);
            var role = token.RoleFor(request.Database);
            var engine = await database.OpenAsync(creates: role == GloRole.Admin && request.HasSchema, call);
            var catalog = await Catalog.ReadAsync(engine.Store, call);
            var (format, step) = request.HasSchema
                ? catalog.Admit(ServedDatabase.AdmissionOf(request, role))
                : (catalog.FormatOf(layout: null), null);
            return step is null ? database.Describe(format) : new Rpc.Opened { NeedsChange = true };
        });

    /// <summary>The session frames its messages itself, and leaves the two streams unused.</summary>
    public override Task Session(
        IAsyncStreamReader<Rpc.Request> requestStream, IServerStreamWriter<Rpc.Response> responseStream,
        ServerCallContext context) =>
        AnswerAsync(context, async call =>
        {
            var greeter = new Greeter(options, databases, clients, Tokens.CallerOf(context));
            using var session = new ServerSession(context.GetHttpContext(), options, _logger, call.Token);
            await session.RunAsync(greeter, clients);
            return Wire.Nothing;
        });

    public override Task Watch(
        Rpc.WatchRequest request, IServerStreamWriter<Rpc.Changes> responseStream, ServerCallContext context) =>
        AnswerAsync(context, async call =>
        {
            var host = await Find(request.Program, context, GloRole.Read).HostForAsync(request.Program, call);
            using var slot = clients.Watches.Take();
            await new ServedWatch(host, options.Database.WatchBacklog).RunAsync(request, responseStream, call);
            return Wire.Nothing;
        });

    public override Task<Rpc.IdBlock> ReserveIds(Rpc.IdRequest request, ServerCallContext context) =>
        AnswerAsync(context, async call =>
        {
            var database = await OpenAsync(request.Program, context, request.Count == 0 ? GloRole.Read : GloRole.Write, call);
            var (first, end) = await database.ReserveIdsAsync(Math.Clamp(request.Count, 0, MaxIdsAtOnce), call);
            return new Rpc.IdBlock { First = first, End = end };
        });

    public override Task<Rpc.Nothing> ReturnIds(Rpc.ReturnedIds request, ServerCallContext context) =>
        AnswerAsync(context, async call =>
        {
            var database = await OpenAsync(request.Program, context, GloRole.Write, call);
            await database.ReturnIdsAsync(new IdBlock(request.Unused?.First ?? 0, request.Unused?.End ?? 0));
            return Wire.Nothing;
        });

    public override Task<Rpc.Locks> ListLocks(Rpc.Program request, ServerCallContext context) =>
        AnswerAsync(context, async call =>
        {
            var database = await OpenAsync(request, context, GloRole.Read, call);
            var locks = await database.Engine.Store.Coordinator.ListLocksAsync(call);
            return new Rpc.Locks { Locks_ = { locks.Select(Wire.ToMessage) } };
        });

    public override Task<Rpc.Flag> WasCommitted(Rpc.CommitQuestion request, ServerCallContext context) =>
        AnswerAsync(context, async call =>
        {
            var database = await OpenAsync(request.Program, context, GloRole.Write, call);
            var id = request.CommitId.ToGuid();
            await call.Wait(clients.SettleAsync(id, database));
            return new Rpc.Flag { Value = await database.Engine.Store.WasCommittedAsync(id, call) };
        });

    public override Task Maintain(
        Rpc.MaintenanceRequest request, IServerStreamWriter<Rpc.MaintenanceStep> responseStream, ServerCallContext context) =>
        AnswerAsync(context, async call =>
        {
            var host = await Find(request.Program, context, GloRole.Admin).HostForAsync(request.Program, call);
            await new ServedMaintenance(host, responseStream, call.Token).RunAsync(request, databases.NewBackupFolder());
            return Wire.Nothing;
        });

    private ServedDatabase Find(Rpc.Program? program, ServerCallContext context, GloRole needed) => program is not null
        ? databases.Find(program.Database, Tokens.CallerOf(context), needed)
        : throw Wire.Invalid("it names no database");

    private async ValueTask<ServedDatabase> OpenAsync(Rpc.Program program, ServerCallContext context, GloRole needed, Call call)
    {
        var database = Find(program, context, needed);
        await database.EngineForAsync(program, call);
        return database;
    }

    /// <summary>Runs a call until its client goes or the server stops, and tells the client of a failure.</summary>
    private async Task<T> AnswerAsync<T>(ServerCallContext context, Func<Call, ValueTask<T>> answer)
    {
        using var end = CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken, clients.Stopping);
        try
        {
            end.Token.ThrowIfCancellationRequested();
            return await answer(Call.Async(end.Token));
        }
        catch (Exception exception) when (exception is not RpcException)
        {
            var cause = clients.Stopping.IsCancellationRequested ? Clients.ShuttingDown()
                : end.IsCancellationRequested || exception is IOException ? new OperationCanceledException()
                : exception;
            throw Failures.ToStatus(cause, _logger);
        }
    }
}
