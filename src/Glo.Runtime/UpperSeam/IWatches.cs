using Glo.Model;

namespace Glo.UpperSeam;

/// <summary>Starts watches, which end when disposed. A sink is called in order, and must neither block nor throw.</summary>
internal interface IWatches
{
    ValueTask<IDisposable> WatchAsync(Query query, Action<ObjChange> sink, Call call);

    /// <summary>Without a scope, every object is watched.</summary>
    ValueTask<IDisposable> WatchAsync(GraphScope? scope, Action<ObjChange> sink, Call call);

    IDisposable WatchLocks(Action<LockChange> sink);

    IDisposable WatchSessions(Action<SessionChange> sink);
}
