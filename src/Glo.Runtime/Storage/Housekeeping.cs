namespace Glo.Storage;

/// <summary>The store's background work: checkpoints on one thread, and periodic chores on another.</summary>
internal sealed class Housekeeping : IDisposable
{
    private const int MinutesToWarning = 5;

    private readonly Committer _committer;
    private readonly StateVersions _versions;
    private readonly StoreOptions _options;
    private readonly CheckpointThread _checkpoints;
    private readonly RoutineStreamliner<Action> _chores;
    private (long Commit, long Since, bool IsReported) _oldestHeld = (-1, 0, false);

    public Housekeeping(Committer committer, StateVersions versions, StoreOptions options)
    {
        (_committer, _versions, _options) = (committer, versions, options);
        _checkpoints = new CheckpointThread(committer, options);
        _checkpoints.Start();
        _chores = new RoutineStreamliner<Action>(
            due => due.ToList().ForEach(chore => chore()), TimeSpan.FromSeconds(5), throttle: true, options.Time);
        _chores.Add(RequestCheckpoint, TimeSpan.FromSeconds(30));
        _chores.Add(WarnOfOldStates, TimeSpan.FromMinutes(1));
    }

    public void AfterCommit()
    {
        if (_committer.IsCheckpointDue)
        {
            _checkpoints.SignalInput();
        }
    }

    public void Dispose()
    {
        _chores.Dispose();
        _checkpoints.Dispose();
    }

    /// <summary>Without this, a trickle of commits could leave dirty nodes in memory and a log to replay for hours.</summary>
    private void RequestCheckpoint()
    {
        if (_committer.RequestCheckpoint())
        {
            _checkpoints.SignalInput();
        }
    }

    private void WarnOfOldStates()
    {
        long oldest = _versions.OldestInUse();
        if (oldest != _oldestHeld.Commit || oldest == _versions.Durable.Commit)
        {
            _oldestHeld = (oldest, _options.Time.GetTimestamp(), false);
        }
        else if (!_oldestHeld.IsReported && _options.Time.GetElapsedTime(_oldestHeld.Since).TotalMinutes >= MinutesToWarning)
        {
            _oldestHeld.IsReported = true;
            _options.Logger.StateHeldTooLong(MinutesToWarning);
        }
    }

    private sealed class CheckpointThread(Committer committer, StoreOptions options) : RepeatingThread("Glo checkpoints")
    {
        protected override void Work()
        {
            try
            {
                if (WaitForInput())
                {
                    committer.CheckpointIfDue();
                }
            }
            catch (Exception exception)
            {
                // If checkpoints keep failing, a commit runs one itself and reports the cause.
                options.Logger.CheckpointFailed(exception);
            }
        }
    }
}
