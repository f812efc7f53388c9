using System.Diagnostics;
using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>
/// Packs the tables at the start of the data file and truncates it. They are first written past its end, and then once more into
/// the space that this has freed. Each step is an ordinary checkpoint, so a crash loses nothing, and readers go on.
/// </summary>
internal sealed class Compaction(
    Committer committer, Checkpoints checkpoints, StateVersions versions, StoreOptions options, ProgressMeter meter)
{
    /// <summary>A reader may itself be waiting to commit, so the wait for readers is bounded whatever the lock timeout.</summary>
    private static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(10);

    private TimeSpan ReaderTimeout =>
        options.LockTimeout == Timeout.InfiniteTimeSpan || options.LockTimeout > MaxWait ? MaxWait : options.LockTimeout;

    public void Run(Action<TableSet, ITableSink> fill) => committer.Exclusively(() =>
    {
        try
        {
            // An empty commit shows early whether a reader will be in the way.
            committer.Relocate(checkpoint => checkpoint.State);
            WaitForReaders();
            Rewrite(fill, pastTheEnd: true);
            Rewrite((tables, sink) => tables.CopyTo(sink, tables.Tables, meter), pastTheEnd: false);
            committer.Relocate(checkpoint => checkpoint.State);
        }
        finally
        {
            committer.Feed.Signal();
            checkpoints.TruncateFile();
        }
    });

    private void Rewrite(Action<TableSet, ITableSink> fill, bool pastTheEnd)
    {
        committer.Relocate(
            checkpoint => checkpoints.Rebuild(checkpoint, pastTheEnd, sink => fill(checkpoint.State.ToTableSet(), sink)));
        WaitForReaders();
    }

    private void WaitForReaders()
    {
        committer.Feed.Signal();
        long start = Stopwatch.GetTimestamp();
        while (versions.OldestInUse() < versions.Durable.Commit)
        {
            meter.Token.ThrowIfCancellationRequested();
            if (Stopwatch.GetElapsedTime(start) > ReaderTimeout)
            {
                throw new GloException(
                    "The file cannot be packed while a snapshot or an enumeration is open. No data was changed. "
                    + "Dispose it, and try again.");
            }

            Thread.Sleep(1);
        }
    }
}
