namespace Glo.LowerSeam;

/// <summary>Coordinates the sessions of a database that one process has to itself.</summary>
internal sealed class LocalCoordinator(TimeProvider time) : ICoordinator
{
    private readonly Observers<Action<SessionChange>> _sessionObservers = new();

    public LockTable Locks { get; } = new(time);

    public ReservedKeys Keys { get; } = new();

    public ILocker Join(LockerOptions options)
    {
        Announce(ChangeKind.Added, options.Name);
        return new LocalLocker(options, this);
    }

    public ValueTask<IReadOnlyList<IFollower>> ListFollowersAsync(Call call) => new(Locks.Followers);

    public ValueTask<IReadOnlyList<LockInfo>> ListLocksAsync(Call call) => new(Locks.List());

    public IDisposable ObserveLocks(Action<LockChange> observer) => Locks.Observe(observer);

    public IDisposable ObserveSessions(Action<SessionChange> observer) => _sessionObservers.Add(observer);

    public void Announce(ChangeKind kind, string session)
    {
        foreach (var observer in _sessionObservers.All)
        {
            observer(new SessionChange(kind, session));
        }
    }
}
