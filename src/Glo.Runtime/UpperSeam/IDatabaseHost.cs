using Glo.Model;

namespace Glo.UpperSeam;

/// <summary>The upper seam: a database that speaks in records and knows no user type. It is thread-safe.</summary>
internal interface IDatabaseHost : IDisposable
{
    DatabaseIdentity Identity { get; }

    /// <summary>The program's schema, with the database's ids.</summary>
    DatabaseSchema Schema { get; }

    IWatches Watches { get; }

    IConnection Connect(string sessionName);

    /// <summary>The latest committed state, for as long as it is not disposed.</summary>
    ValueTask<IReadConnection> OpenSnapshotAsync(Call call);

    /// <inheritdoc cref="OpenSnapshotAsync"/>
    IReadConnection OpenSnapshot() => Call.Result(OpenSnapshotAsync(Call.Blocking));

    ValueTask<IReadOnlyList<LockInfo>> ListLocksAsync(Call call);

    /// <summary>Reserves a block of id counters that were never used before.</summary>
    ValueTask<IdBlock> ReserveIdsAsync(int count, Call call);

    /// <summary>Takes back the unused end of the latest block.</summary>
    void ReturnIds(IdBlock unused);

    /// <summary>Whether a commit whose outcome was unknown took place.</summary>
    ValueTask<bool> WasCommittedAsync(Guid commitId, Call call);

    /// <exception cref="CorruptDataException">Something is wrong.</exception>
    void Check(ProgressMeter meter);

    void Compact(bool reindexes, ProgressMeter meter);

    void Backup(string path, bool keepsKey, GloKey? otherKey, ProgressMeter meter);
}
