namespace Glo.LowerSeam;

/// <summary>
/// The locks that the sessions of a database share. Observers are called in order, and must not block or throw.
/// </summary>
internal interface ICoordinator
{
    /// <summary>Registers a session, and returns its locker.</summary>
    ILocker Join(LockerOptions options);

    ValueTask<IReadOnlyList<IFollower>> ListFollowersAsync(Call call);

    ValueTask<IReadOnlyList<LockInfo>> ListLocksAsync(Call call);

    IDisposable ObserveLocks(Action<LockChange> observer);

    IDisposable ObserveSessions(Action<SessionChange> observer);
}
