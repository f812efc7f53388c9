namespace Glo;

/// <summary>A commit may or may not have reached the disk. It is there whole or not at all.</summary>
public sealed class CommitOutcomeUnknownException : GloException
{
    internal CommitOutcomeUnknownException(Guid commitId, Exception cause)
        : this(
            $"Commit {commitId} may or may not be on the disk, because a flush failed: {cause.Message} "
            + "Close the database, open it again and ask GloDatabase.WasCommitted.", commitId, cause)
    {
    }

    internal CommitOutcomeUnknownException(string message, Guid commitId, Exception cause)
        : base(message, cause) => CommitId = commitId;

    internal static CommitOutcomeUnknownException Disconnected(Guid commitId, Exception cause) => new(
        $"Commit {commitId} may or may not have happened, because the connection was lost: {cause.Message.TrimEnd('.')}. "
        + "Ask GloDatabase.WasCommitted once the database can be reached again.", commitId, cause);

    /// <summary>Names the commit, to ask whether it took place.</summary>
    public Guid CommitId { get; }
}
