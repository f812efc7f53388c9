using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>Finds space for a commit that the disk has refused. The caller holds both of the committer's locks.</summary>
internal sealed class FullDisk(StoreFiles files, LogWriter log, Checkpoints checkpoints, StoreOptions options)
{
    /// <summary>Whether a commit that deletes nothing may go to the data file's free pages, and still leave some.</summary>
    public bool HasPagesFor(ChangeSet changes)
    {
        long filePages = files.Data.Length / Extent.PageSize;
        long unused = checkpoints.UnusedPages().Sum(run => Math.Max(0, Math.Min(run.End, filePages) - run.First));
        return unused * Extent.PageSize > options.MinReserveBytes + (2 * changes.Bytes);
    }

    /// <summary>Commits a delete. A checkpoint is best, as it frees pages for the next one. The log is the last resort.</summary>
    /// <exception cref="DiskFullException">Even the reserve and the unused part of the log are not enough.</exception>
    public void CommitDelete(Action asCheckpoint, Action asLogRecord)
    {
        if (TryWrite(asCheckpoint))
        {
            return;
        }

        try
        {
            TryWrite(files.Reserve.Release);
            TryWrite(files.Headers.EnsureDurable);
            TryWrite(files.Headers.RepairStaleSlot);
            TryWrite(log.Trim);
            if (!TryWrite(asCheckpoint))
            {
                TryWrite(checkpoints.TruncateFile);
                asLogRecord();
            }
        }
        finally
        {
            RefillReserve();
        }
    }

    /// <summary>Reserves the space that is left, before the program that filled the disk takes it.</summary>
    private void RefillReserve()
    {
        try
        {
            files.Reserve.Fill();
        }
        catch (Exception exception) when (StoreErrors.IsDiskFailure(exception))
        {
            // The commit has its own outcome, which this must not hide.
        }
    }

    /// <summary>False if the disk is full. The work has then committed nothing.</summary>
    private bool TryWrite(Action work)
    {
        try
        {
            work();
            return true;
        }
        catch (DiskFullException) when (files.Health.Failure is null)
        {
            return false;
        }
    }
}
