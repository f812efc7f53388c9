namespace Glo.Storage;

/// <summary>What the log holds beyond a checkpoint.</summary>
/// <param name="Records">The commits up to the first that is unreadable.</param>
/// <param name="IsDamaged">Whether that one had been durable.</param>
/// <param name="End">Where the next record belongs.</param>
/// <param name="OtherEnd">Where the records end in the file before, if they span both.</param>
internal sealed record LogContents(List<LogRecord> Records, bool IsDamaged, LogPosition End, long OtherEnd)
{
    /// <summary>The offset in the last file from which no record has a later one as a witness that it is on the disk.</summary>
    public long DurableEnd => Math.Max(
        0, End.Offset - Records.Where(record => record.Commit > Records[^1].DurableThrough).Sum(record => record.Bytes.Length));
}
