using Glo.Common;

namespace Glo.LowerSeam;

/// <summary>
/// What the sessions of one database must agree on. An observer is called in order, and must neither block nor throw.
/// </summary>
internal interface ICoordinator
{
    /// <summary>Admits a session to locks and reserved keys.</summary>
    ILocker Join(LockerOptions options);

    ValueTask<IReadOnlyList<IFollower>> ListFollowersAsync(Call call);

    ValueTask<IReadOnlyList<LockInfo>> ListLocksAsync(Call call);

    IDisposable ObserveLocks(Action<LockChange> observer);

    IDisposable ObserveSessions(Action<SessionChange> observer);
}
