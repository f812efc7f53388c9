using System.Runtime.CompilerServices;
using Glo.Engine;
using Glo.Protocol;
using Grpc.Core;
using Of = Glo.Protocol.Messages.WatchRequest.OfOneofCase;

namespace Glo.Server;

/// <summary>One client's watch. A slow client gets a Reload in place of its backlog, and so holds up no one.</summary>
internal sealed class ServedWatch(LocalHost host, int backlog)
{
    private const int ChangesPerMessage = 1024;

    private readonly ChangeQueue<Rpc.Change> _queue = new(Change(ChangeKind.Reload), backlog);

    public async Task RunAsync(Rpc.WatchRequest request, IServerStreamWriter<Rpc.Changes> client, Call call)
    {
        // On PostgreSQL a watch starts with blocking round trips.
        using var watch = await OwnThread.Run(() => Start(request), call.Token);
        var interval = Heartbeat.IntervalFor(TimeSpan.FromMilliseconds(request.TimeoutMs));
        await client.WriteAsync(new Rpc.Changes { HeartbeatMs = (int)interval.TotalMilliseconds }, call.Token);
        await client.ForwardAsync(MessagesAsync(call.Token), () => new Rpc.Changes(), interval, call.Token);
    }

    private IDisposable Start(Rpc.WatchRequest request) => request.OfCase switch
    {
        Of.Query => Call.Result(host.WatchAsync(new QueryReader(host.Schema, request.Query).Query, Add, Call.Blocking)),
        Of.Scope => Call.Result(host.WatchAsync(request.Scope.ToScope(host.Schema), Add, Call.Blocking)),
        Of.AllObjects => Call.Result(host.WatchAsync(scope: null, Add, Call.Blocking)),
        Of.Locks => host.WatchLocks(change => _queue.Add(Change(change.Kind, held: change.Lock))),
        Of.Sessions => host.WatchSessions(change => _queue.Add(Change(change.Kind, session: change.Session))),
        _ => throw Wire.Invalid("it names nothing to watch"),
    };

    private async IAsyncEnumerable<Rpc.Changes> MessagesAsync([EnumeratorCancellation] CancellationToken token)
    {
        await foreach (var first in _queue.ReadAllAsync(token))
        {
            var message = new Rpc.Changes { Changes_ = { first } };
            while (message.Changes_.Count < ChangesPerMessage && _queue.TryTake(out var next))
            {
                message.Changes_.Add(next);
            }

            yield return message;
        }
    }

    private static Rpc.Change Change(ChangeKind kind, ObjId id = default, LockInfo? held = null, string? session = null) =>
        new() { Kind = (Rpc.Change.Types.Kind)kind, Id = id.Bits, Lock = held?.ToMessage(), Session = session ?? "" };

    private void Add(ObjChange change) => _queue.Add(Change(change.Kind, change.ObjId));
}
