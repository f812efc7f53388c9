using Glo.Model;
using Glo.Protocol;
using Glo.UpperSeam;
using Grpc.Core;

namespace Glo.Client;

/// <summary>Watches on a server. A watch that loses the server delivers Reload, and again once it has reconnected.</summary>
internal sealed class RemoteWatches(ServerLink link, Rpc.Program program) : IWatches
{
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(500);
    private static readonly Rpc.Change Reload = new() { Kind = Rpc.Change.Types.Kind.Reload };

    public ValueTask<IDisposable> WatchAsync(Query query, Action<ObjChange> sink, Call call) =>
        StartAsync(new() { Query = link.Features.Check(query).ToMessage() }, change => sink(ObjChangeOf(change)), call);

    public ValueTask<IDisposable> WatchAsync(GraphScope? scope, Action<ObjChange> sink, Call call) => StartAsync(
        scope is null ? new() { AllObjects = Wire.Nothing } : new() { Scope = scope.Value.ToMessage() },
        change => sink(ObjChangeOf(change)), call);

    public IDisposable WatchLocks(Action<LockChange> sink) => Call.Result(StartAsync(
        new() { Locks = Wire.Nothing }, change => sink(new((ChangeKind)change.Kind, change.Lock?.ToInfo())), Call.Blocking));

    public IDisposable WatchSessions(Action<SessionChange> sink) => Call.Result(StartAsync(
        new() { Sessions = Wire.Nothing },
        change => sink(change.Kind == Reload.Kind ? SessionChange.Reload : new((ChangeKind)change.Kind, change.Session)),
        Call.Blocking));

    private static ObjChange ObjChangeOf(Rpc.Change change) => new((ChangeKind)change.Kind, new ObjId(change.Id));

    private async ValueTask<IDisposable> StartAsync(Rpc.WatchRequest request, Action<Rpc.Change> sink, Call call)
    {
        (request.Program, request.TimeoutMs) = (program, link.TimeoutMs);
        var end = new CancellationTokenSource();
        var first = await ConnectAsync(request, call, end.Token).ConfigureAwait(false);
        _ = Task.Run(() => FollowAsync(request, first, sink, end.Token), CancellationToken.None);
        return new Cleanup(end.Cancel);
    }

    private async ValueTask<AsyncServerStreamingCall<Rpc.Changes>> ConnectAsync(
        Rpc.WatchRequest request, Call call, CancellationToken end)
    {
        AsyncServerStreamingCall<Rpc.Changes>? watch = null;
        try
        {
            watch = link.Service.Watch(request, link.CallOptions(end));
            bool hasStarted = await call.Uncancellable.Wait(watch.ResponseStream.MoveNext(call.Token)).ConfigureAwait(false);
            return hasStarted ? watch : throw new IOException("It is shutting down.");
        }
        catch (Exception exception) when (ServerLink.IsTransport(exception))
        {
            watch?.Dispose();
            throw link.Translate(exception, end.IsCancellationRequested ? end : call.Token);
        }
    }

    private async Task FollowAsync(
        Rpc.WatchRequest request, AsyncServerStreamingCall<Rpc.Changes>? watch, Action<Rpc.Change> sink, CancellationToken end)
    {
        while (watch is not null)
        {
            using (watch)
            {
                await PassOnAsync(watch, sink).ConfigureAwait(false);
            }

            ReloadUnlessEnded();
            watch = await ReconnectAsync(request, end).ConfigureAwait(false);
            ReloadUnlessEnded();
        }

        void ReloadUnlessEnded()
        {
            if (!end.IsCancellationRequested)
            {
                sink(Reload);
            }
        }
    }

    private async Task PassOnAsync(AsyncServerStreamingCall<Rpc.Changes> watch, Action<Rpc.Change> sink)
    {
        var changes = watch.ResponseStream;
        var interval = TimeSpan.FromMilliseconds(changes.Current.HeartbeatMs);
        using var heartbeat = interval > TimeSpan.Zero ? new Heartbeat(interval, link.Options.ConnectionTimeout) : null;
        _ = heartbeat?.RunAsync(beat: null, onSilence: watch.Dispose);
        try
        {
            heartbeat?.BeginWait();
            while (await changes.MoveNext(CancellationToken.None).ConfigureAwait(false))
            {
                heartbeat?.BeginWait();
                changes.Current.Changes_.ToList().ForEach(sink);
            }
        }
        catch (Exception exception) when (ServerLink.IsTransport(exception))
        {
            // The caller starts the watch again.
        }
    }

    /// <summary>Null once the watch is disposed.</summary>
    private async Task<AsyncServerStreamingCall<Rpc.Changes>?> ReconnectAsync(Rpc.WatchRequest request, CancellationToken end)
    {
        while (!end.IsCancellationRequested)
        {
            try
            {
                await Task.Delay(RetryPause, end).ConfigureAwait(false);
                return await ConnectAsync(request, Call.Async(CancellationToken.None), end).ConfigureAwait(false);
            }
            catch (Exception exception) when (exception is GloException or OperationCanceledException)
            {
                // The server is not back yet.
            }
        }

        return null;
    }
}
