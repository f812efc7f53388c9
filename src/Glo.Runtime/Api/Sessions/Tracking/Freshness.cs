namespace Glo.Api;

/// <summary>
/// Tells whether a session's instances can be stale. While the session is the only one that commits, and does so through its own
/// instances, none can, and a read need not compare the loaded objects that it reaches.
/// </summary>
internal sealed class Freshness
{
    private long _lastSeen;
    private bool _isNextCommitForeign;

    /// <summary>An instance that was compared with this commit or a later one is up to date.</summary>
    public long LastForeignCommit { get; private set; }

    public void NoteRead(long commit)
    {
        if (commit > _lastSeen)
        {
            _lastSeen = LastForeignCommit = commit;
        }
    }

    public void NoteWriteThroughCopy() => _isNextCommitForeign = true;

    public void NoteOwnCommit(long commit)
    {
        if (commit == _lastSeen + 1 && !_isNextCommitForeign)
        {
            _lastSeen = commit;
        }

        _isNextCommitForeign = false;
    }
}
