using Glo.Common;
using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>Finds room for a commit that the disk has refused. It needs the checkpoint's lock and the writer's.</summary>
internal sealed class FullDisk(StoreFiles files, LogWriter log, Checkpoints checkpoints, StoreOptions options)
{
    /// <summary>Whether a commit that deletes nothing may go to the data file's free pages, and still leave some.</summary>
    public bool HasPagesFor(ChangeSet changes)
    {
        long filePages = files.Data.Length / Extent.PageSize;
        long unused = checkpoints.Survey().Unused.Sum(run => Math.Max(0, Math.Min(run.End, filePages) - run.First));
        return unused * Extent.PageSize > options.MinReserveBytes + (2 * changes.Bytes);
    }

    /// <summary>Commits what deletes. A checkpoint is best, as it frees pages for the next. The log is the last resort.</summary>
    /// <exception cref="DiskFullException">All that can be given up is not enough.</exception>
    public void Delete(Action asCheckpoint, Action asLogRecord)
    {
        if (Fits(asCheckpoint))
        {
            return;
        }

        try
        {
            Fits(files.Reserve.Release);
            Fits(files.Headers.Settle);
            Fits(files.Headers.Level);
            Fits(log.Trim);
            if (!Fits(asCheckpoint))
            {
                Fits(checkpoints.CutFile);
                asLogRecord();
            }
        }
        finally
        {
            RefillReserve();
        }
    }

    /// <summary>Takes back the room that is left, before whatever has filled the disk does.</summary>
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

    /// <summary>False if there was no room for the work, which then has committed nothing.</summary>
    private bool Fits(Action work)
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
