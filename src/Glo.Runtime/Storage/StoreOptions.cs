using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Glo.Storage;

/// <summary>The store's thresholds. Tests make them small, to reach in a few commits what takes users millions.</summary>
internal sealed record StoreOptions
{
    private const long MiB = 1024 * 1024;

    public long CacheBytes { get; init; } = 256 * MiB;

    /// <summary>A checkpoint starts after this much log, which bounds the time that recovery takes.</summary>
    public long CheckpointLogBytes { get; init; } = 16 * MiB;

    /// <summary>A checkpoint also starts when dirty nodes take this much memory.</summary>
    public long CheckpointDirtyBytes => Math.Max(CacheBytes / 4, 4 * Extent.PageSize);

    /// <summary>A commit of this size is written as a checkpoint, not once to the log and again to pages.</summary>
    public long LargeCommitBytes { get; init; } = 4 * MiB;

    /// <summary>The minimum size of the reserve for deleting on a full disk.</summary>
    public long MinReserveBytes { get; init; } = MiB / 4;

    /// <summary>If false, the commit that finds a checkpoint overdue runs it, so that I/O is deterministic.</summary>
    public bool CheckpointsInBackground { get; init; } = true;

    /// <summary>How far the reader of the commit feed may fall behind.</summary>
    public int FeedCommits { get; init; } = 8192;

    public long FeedBytes { get; init; } = 64 * MiB;

    public GloKey? Key { get; init; }

    public ILogger Logger { get; init; } = NullLogger.Instance;

    public TimeSpan LockTimeout { get; init; } = TimeSpan.FromSeconds(10);

    public TimeProvider Time { get; init; } = TimeProvider.System;
}
