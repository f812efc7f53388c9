namespace Glo.LowerSeam;

/// <summary>
/// The lower seam: ordered tables with an atomic commit, and what the users of one database must agree on. It knows
/// nothing of classes or records.
/// </summary>
internal interface ITableStore : IDisposable
{
    DatabaseIdentity Identity { get; }

    /// <summary>How many rows the catalog has, as far as this process knows. It is cheap to ask.</summary>
    long Epoch { get; }

    /// <summary>The cached rows of the catalog, as of that epoch or later. Null if there is no such cache.</summary>
    List<Row>? KnownCatalog => null;

    /// <summary>False if this process may only read.</summary>
    bool MayWrite => true;

    /// <summary>Null if locks and reads are so cheap that nothing would be gained.</summary>
    IOptimisticCommits? Optimistic => null;

    ICoordinator Coordinator { get; }

    ICommitFeed Feed { get; }

    IMaintenance Maintenance { get; }

    ITableReader OpenReader();

    /// <summary>A reader whose state stays pinned while the program's own code runs, for any length of time.</summary>
    ITableReader OpenLastingReader() => OpenReader();

    /// <summary>Applies all changes or none. When it returns they are durable and every new read sees them.</summary>
    /// <exception cref="CommitOutcomeUnknownException">The changes may or may not have been applied.</exception>
    /// <exception cref="SchemaMismatchException">The changes were made for another epoch.</exception>
    /// <returns>The number of the commit.</returns>
    ValueTask<long> CommitAsync(ChangeSet changes, Call call);

    /// <summary>Waits for running commits and any other exclusive access. Commits that name an epoch then wait in turn.</summary>
    ValueTask<IExclusiveAccess> ExcludeWritersAsync(Call call);

    /// <summary>Lets the store drop the receipt of a commit that had an id.</summary>
    void ForgetCommit(Guid commitId);

    /// <summary>Whether a commit whose outcome was unknown took place.</summary>
    ValueTask<bool> WasCommittedAsync(Guid commitId, Call call);

    /// <summary>Reserves counters that were never used, even before a crash. An empty block shows the next counter.</summary>
    ValueTask<IdBlock> ReserveIdsAsync(long count, Call call);

    /// <summary>Takes back the unused end of the latest block, so that ids go on without a gap after a reopen.</summary>
    void ReturnIds(IdBlock unused);
}

/// <summary>The right to change the catalog, until it is disposed.</summary>
internal interface IExclusiveAccess : IDisposable
{
    /// <inheritdoc cref="ITableStore.CommitAsync"/>
    ValueTask<long> CommitAsync(ChangeSet changes, Call call);
}

internal static class TableStores
{
    public static SchemaMismatchException SchemaMoved() => new(
        "Another program changed the database's schema during this call, transaction or enumeration, so it was refused. "
        + "Roll back, and try again.");

    public static GloException SchemaIsChanging() =>
        new("Nothing was stored, because another program is changing the database's schema. Try again when it has finished.");

    /// <summary>Commits preparatory work. Even if its outcome is unknown, the user's commit has not happened.</summary>
    public static async ValueTask CommitAsideAsync(this ITableStore store, ChangeSet changes, Call call)
    {
        try
        {
            await store.CommitAsync(changes, call).ConfigureAwait(false);
        }
        catch (CommitOutcomeUnknownException unknown)
        {
            throw new GloException(
                $"Nothing was stored, because a write failed: {unknown.InnerException!.Message} Close the database and open it "
                + "again.", unknown);
        }
    }
}
