using Glo.Engine;
using Glo.Protocol;
using Glo.UpperSeam;
using Kind = Glo.Protocol.Messages.Hello.KindOneofCase;

namespace Glo.Server;

/// <summary>Opens what a Hello asks for, if its token may have it.</summary>
internal sealed class Greeter(GloServerOptions options, Databases databases, Clients clients, GloToken token)
{
    private const int MaxNameLength = 256;

    public string TokenName => token.Name;

    public ServedDatabase DatabaseOf(Rpc.Hello hello) => hello.KindCase switch
    {
        Kind.Session or Kind.Snapshot => databases.Find((hello.Session ?? hello.Snapshot).Database, token, GloRole.Read),
        Kind.Change or Kind.Restore => databases.Find(hello.Change?.Database ?? hello.Restore.Database, token, GloRole.Admin),
        _ => throw Wire.Invalid("its Hello has no kind"),
    };

    public async ValueTask<(IRequestHandler Handler, Rpc.Welcome Welcome)> GreetAsync(
        Rpc.Hello hello, ServedDatabase database, ServerSession stream, Call call)
    {
        var welcome = new Rpc.Welcome { MaxMessageBytes = options.MaxMessageBytes };
        var context = new SessionContext(hello.SessionId.ToGuid(), database, token, stream, clients.Transactions);
        switch (hello.KindCase)
        {
            case Kind.Session:
                var host = await database.HostForAsync(hello.Session, call, LimitsOf(hello));
                string name = hello.Name[..Math.Min(hello.Name.Length, MaxNameLength)];
                return (new SessionHandler((LocalConnection)host.Connect(name), host.Schema, context), welcome);
            case Kind.Snapshot:
                host = await database.HostForAsync(hello.Snapshot, call);
                return (new SnapshotHandler(await host.OpenSnapshotAsync(call), host.Schema), welcome);
            case Kind.Change:
                (var handler, welcome.Opened) = await ChangeAsync(hello.Change, context, call);
                return (handler, welcome);
            default:
                var engine = await database.OpenAsync(creates: true, call);
                var restore = hello.Restore;
                var plan = new RestorePlan(restore.Schema, [.. restore.ClassIds.Select(type => (type.Key, type.Value))],
                    restore.Migrations, restore.LastId);
                return (new RestoreHandler(await Restore.BeginAsync(engine, plan, call), stream), welcome);
        }
    }

    private static async ValueTask<(IRequestHandler, Rpc.Opened)> ChangeAsync(
        Rpc.OpenRequest request, SessionContext context, Call call)
    {
        var database = context.Database;
        var engine = await database.OpenAsync(creates: true, call);
        var (format, change) = await engine.AdmitAsync(ServedDatabase.AdmissionOf(request, GloRole.Admin), call);
        var opened = database.Describe(format);
        if (change is null)
        {
            var host = await database.HostForAsync(opened.Program, call);
            return (new SnapshotHandler(await host.OpenSnapshotAsync(call), host.Schema), opened);
        }

        opened.NeedsChange = true;
        opened.OldSchema = Wire.Wrap(format.EntryBefore?.ToBytes());
        opened.DueMigrations.AddRange(change.Migrations);
        opened.EarlierStages.AddRange(change.Stages.SkipLast(1).Select(stage => Wire.Wrap(stage.ToBytes())));

        // Outside a transaction, the first write would commit the change.
        change.New.Begin();
        return (new SessionHandler((LocalConnection)change.New, change.Schema, context) { Change = change }, opened);
    }

    private SessionLimits LimitsOf(Rpc.Hello hello) => new(
        hello.LockTimeoutMs < 0
            ? Timeout.InfiniteTimeSpan
            : TimeSpan.FromMilliseconds(Math.Min(hello.LockTimeoutMs, int.MaxValue)),
        Math.Min(hello.TransactionLimit > 0 ? hello.TransactionLimit : long.MaxValue, options.Database.TransactionLimit),
        options.MaxLocks);
}

/// <summary>Who owns a session, and what it shares with the others.</summary>
internal sealed record SessionContext(Guid Id, ServedDatabase Database, GloToken Token, ServerSession Stream, Quota Transactions);
