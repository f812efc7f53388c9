namespace Glo.Storage;

/// <summary>
/// Tells when the disk may soon lack the room for a checkpoint. Changed nodes must then be written while they fit in the
/// reserve, since deleting frees nothing until a checkpoint succeeds. Racing callers only ask the disk once more or less.
/// </summary>
internal sealed class RoomGauge(IFolder folder, StoreOptions options)
{
    /// <summary>What the log may take in one step, twice.</summary>
    private const long Margin = 4 * 1024 * 1024;

    /// <summary>Rows can take several times their size in half-filled pages.</summary>
    private const int Swelling = 3;

    private long _lastStep;
    private volatile bool _isLow;

    private long StepBytes => options.MinReserveBytes / 2;

    /// <summary>Asks the disk each time that the bytes which wait for a checkpoint have changed by a step.</summary>
    public void Update(long unwrittenBytes)
    {
        long step = unwrittenBytes / StepBytes;
        if (step != Volatile.Read(ref _lastStep))
        {
            Volatile.Write(ref _lastStep, step);
            _isLow = folder.FreeBytes < Margin + (Swelling * unwrittenBytes);
        }
    }

    public bool IsTooMuchToHold(long unwrittenBytes) => _isLow && unwrittenBytes >= StepBytes;
}
