namespace Glo.Storage;

/// <summary>
/// Tells when the disk may soon lack the space for a checkpoint. Dirty nodes must then be written while they fit in the reserve,
/// since deleting frees nothing until a checkpoint succeeds. A race only adds or skips one query of the disk.
/// </summary>
internal sealed class DiskSpaceMonitor(IFolder folder, StoreOptions options)
{
    /// <summary>Twice the log's maximum growth in one step.</summary>
    private const long Margin = 4 * 1024 * 1024;

    /// <summary>Rows can take several times their size in half-filled pages.</summary>
    private const int PageOverhead = 3;

    private long _lastStep;
    private volatile bool _isLow;

    private long StepBytes => options.MinReserveBytes / 2;

    /// <summary>Queries the free space whenever the bytes that await a checkpoint have changed by a step.</summary>
    public void Update(long unwrittenBytes)
    {
        long step = unwrittenBytes / StepBytes;
        if (step != Volatile.Read(ref _lastStep))
        {
            Volatile.Write(ref _lastStep, step);
            _isLow = folder.FreeBytes < Margin + (PageOverhead * unwrittenBytes);
        }
    }

    public bool RequiresCheckpoint(long unwrittenBytes) => _isLow && unwrittenBytes >= StepBytes;
}
