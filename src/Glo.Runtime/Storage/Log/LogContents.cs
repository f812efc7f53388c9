namespace Glo.Storage;

/// <summary>What the log holds beyond a checkpoint.</summary>
/// <param name="Records">The commits up to the first that is unreadable.</param>
/// <param name="IsDamaged">Whether the unreadable commit had been durable, so that a crash cannot have torn it.</param>
/// <param name="End">Where the next record belongs.</param>
/// <param name="OtherEnd">Where the records end in the file before, if they span both.</param>
internal sealed record LogContents(List<LogRecord> Records, bool IsDamaged, LogPosition End, long OtherEnd)
{
    /// <summary>The offset in the last file up to which a later record confirms that the records are on the disk.</summary>
    public long DurableEnd => Math.Max(0, End.Offset - Unconfirmed.Sum(record => record.Bytes.Length));

    private IEnumerable<LogRecord> Unconfirmed => Records.Where(record => record.Commit > Records[^1].DurableThrough);
}
