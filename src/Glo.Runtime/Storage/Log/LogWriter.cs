namespace Glo.Storage;

/// <summary>
/// Appends to the log. A checkpoint turns to the other of two files, so that the first can be written over once the
/// checkpoint is durable. The writer's lock guards all but <see cref="Flush"/>.
/// </summary>
/// <param name="files">The database's files. Its logs need not be open before the first write.</param>
/// <param name="start">Where the next record goes.</param>
/// <param name="otherEnd">Where the records in the other file end.</param>
internal sealed class LogWriter(StoreFiles files, LogPosition start, long otherEnd)
{
    private const int MinGrowth = 64 * 1024;
    private const int MaxGrowth = 2 * 1024 * 1024;

    /// <summary>A record's checksum and salt.</summary>
    private const int MarkSize = LogRecord.SaltAt + sizeof(ulong);

    private static readonly byte[] Zeros = new byte[MinGrowth];

    /// <summary>No more than the files' lengths.</summary>
    private readonly long[] _lengths = [0, 0];
    private volatile int _current = start.File;
    private long _otherEnd = otherEnd;

    /// <summary>Whether part of a refused record is at the end. A crash could complete it with part of the next one.</summary>
    private bool _hasRemnant;

    public LogPosition End { get; private set; } = start;

    private IFile Current => files.Logs[_current];

    /// <summary>Whether the other file holds commits that no durable checkpoint has.</summary>
    private bool NeedsOther => files.Headers.Current.Log.File != End.File && !files.Headers.Current.IsClean;

    /// <summary>
    /// Grows the file with real zeros, well ahead of need. A flush of blocks that the file already has is one write to the
    /// disk, without the file system's journal. A full disk also shows here, before any of a record is written.
    /// </summary>
    public void MakeRoomFor(LogRecord record, bool mayUseReserve)
    {
        if (_hasRemnant)
        {
            EraseEnd();
        }

        long needed = End.Offset + record.Bytes.Length;
        if (needed <= _lengths[End.File] || needed <= Measure())
        {
            return;
        }

        if (mayUseReserve)
        {
            // A copy-on-write file system needs the remaining room for the record itself.
            WriteZeros(Current, Measure(), needed);
            return;
        }

        files.Reserve.Fill();
        try
        {
            long length = Measure();
            WriteZeros(Current, length, needed + Math.Clamp(length, MinGrowth, MaxGrowth));
        }
        catch (DiskFullException) when (Measure() >= needed)
        {
            // There is room for this record, if not for many more.
        }
    }

    /// <summary>Writes a record at the end. It must then be either kept or erased.</summary>
    public void Write(LogRecord record, long commit, long durableThrough)
    {
        record.Seal(End.Salt, commit, durableThrough, files.Cipher);
        try
        {
            Current.Write(record.Bytes, End.Offset);
        }
        catch (DiskFullException)
        {
            // The part that was refused may be what the file had there anyway.
            if (!IsAtEnd(record.Bytes))
            {
                throw;
            }
        }

        // Behind commits that are still being flushed, it rather shares a write with those that follow.
        if (durableThrough == commit - 1)
        {
            Current.StartWriteBack(End.Offset, record.Bytes.Length);
        }
    }

    public void Keep(LogRecord record) => End = End with { Offset = End.Offset + record.Bytes.Length };

    /// <summary>Makes sure that a record which was not kept is not found after a crash.</summary>
    /// <param name="record">The record.</param>
    /// <param name="wasRefused">Whether a full disk refused it, so that it was never whole.</param>
    public void Erase(LogRecord record, bool wasRefused)
    {
        if (wasRefused)
        {
            _hasRemnant = IsAtEnd(record.Bytes[..1]);
            return;
        }

        EraseEnd();
    }

    public void Flush() => Current.Flush();

    /// <summary>Goes on in the other file. All records must be durable, and none in that file needed.</summary>
    public void Rotate()
    {
        (_otherEnd, _hasRemnant) = (End.Offset, false);
        End = End.StartOfOtherFile;
        _current = End.File;
    }

    /// <summary>Goes on at the start of the file. A durable checkpoint must hold all commits.</summary>
    public void Rewind() => (End, _hasRemnant) = (End with { Offset = 0 }, false);

    /// <summary>Gives back to the file system all that lies beyond the records that are needed.</summary>
    public void Trim()
    {
        if (files.Logs.Length > 0 && files.Headers.IsCertain)
        {
            Array.Clear(_lengths);
            Shorten(Current, End.Offset);
            Shorten(files.Logs[1 - End.File], NeedsOther ? _otherEnd : 0);
        }
    }

    /// <summary>
    /// Prepares to go on with the log of an earlier run. Its last records may be in the system's cache only, and behind a torn
    /// one there may be whole ones, which must never come to follow a new one.
    /// </summary>
    /// <param name="durableEnd">The offset up to which the current file is known to be on the disk.</param>
    public void Resume(long durableEnd)
    {
        byte[] last = new byte[End.Offset - durableEnd];
        Current.Read(last, durableEnd);
        Current.Write(last, durableEnd);
        WriteZeros(Current, End.Offset, Current.Length);
        if (!NeedsOther)
        {
            WriteZeros(files.Logs[1 - End.File], 0, files.Logs[1 - End.File].Length);
        }

        Array.ForEach(files.Logs, files.Health.Flush);
    }

    private static void WriteZeros(IFile file, long from, long to)
    {
        for (long offset = from; offset < to; offset += Zeros.Length)
        {
            file.Write(Zeros.AsSpan(0, (int)Math.Min(Zeros.Length, to - offset)), offset);
        }
    }

    private static void Shorten(IFile file, long length)
    {
        if (file.Length > length)
        {
            file.Length = length;
        }
    }

    private long Measure() => _lengths[End.File] = Current.Length;

    private void EraseEnd()
    {
        Current.Write(Zeros.AsSpan(0, MarkSize), End.Offset);
        files.Health.Flush(Current);
        _hasRemnant = false;
    }

    private bool IsAtEnd(ReadOnlySpan<byte> bytes)
    {
        byte[] found = new byte[bytes.Length];
        return Current.Read(found, End.Offset) == found.Length && bytes.SequenceEqual(found);
    }
}
