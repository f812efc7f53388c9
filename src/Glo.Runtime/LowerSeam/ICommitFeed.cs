namespace Glo.LowerSeam;

/// <summary>A durable commit, with the tables before and after it. Null changes mean that commits were dropped.</summary>
internal sealed record CommitNotice(long Commit, ChangeSet? Changes, ITableReader Before, ITableReader After);

/// <summary>The commits of a database in order, for one consumer. A commit never waits for the consumer.</summary>
internal interface ICommitFeed
{
    /// <summary>Starts the feed. Every commit after the returned one is reported.</summary>
    /// <param name="signal">Is called whenever there may be more to take.</param>
    long Start(Action signal);

    /// <summary>Waits until reads see a commit.</summary>
    ValueTask WaitForAsync(long commit, Call call);

    /// <summary>The next commit, if there is one. Its tables can be read until the next call.</summary>
    CommitNotice? Take();

    /// <summary>Reports no further commits.</summary>
    void Stop();
}
