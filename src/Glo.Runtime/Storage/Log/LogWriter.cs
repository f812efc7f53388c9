namespace Glo.Storage;

/// <summary>
/// Appends to the log. A checkpoint rotates to the other of two files, so that the first can be overwritten once the checkpoint
/// is durable. The writer lock guards all but <see cref="Flush"/>.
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

    /// <summary>Cached lengths of the files, never above the real ones.</summary>
    private readonly long[] _lengths = [0, 0];
    private volatile int _current = start.File;
    private long _otherEnd = otherEnd;

    /// <summary>Whether part of a refused record is at the end. After a crash, part of the next could complete it.</summary>
    private bool _hasRemnant;

    public LogPosition End { get; private set; } = start;

    private IFile Current => files.Logs[_current];

    private IFile Other => files.Logs[1 - End.File];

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
        if (needed <= _lengths[End.File] || needed <= RefreshLength())
        {
            return;
        }

        if (mayUseReserve)
        {
            // A copy-on-write file system needs the remaining room for the record itself.
            WriteZeros(Current, RefreshLength(), needed);
            return;
        }

        files.Reserve.Fill();
        try
        {
            long length = RefreshLength();
            WriteZeros(Current, length, needed + Math.Clamp(length, MinGrowth, MaxGrowth));
        }
        catch (DiskFullException) when (RefreshLength() >= needed)
        {
            // There is room for this record, if not for many more.
        }
    }

    /// <summary>Writes a record at the end. <see cref="Advance"/> or <see cref="Erase"/> must follow.</summary>
    public void Write(LogRecord record, long commit, long durableThrough)
    {
        record.Seal(End.Salt, commit, durableThrough, files.Cipher);
        try
        {
            Current.Write(record.Bytes, End.Offset);
        }
        catch (DiskFullException)
        {
            // The file may have held the refused bytes already, and then the record is whole.
            if (!IsAtEnd(record.Bytes))
            {
                throw;
            }
        }

        // While earlier commits are still being flushed, the record had better share a write with those that follow.
        if (durableThrough == commit - 1)
        {
            Current.StartWriteBack(End.Offset, record.Bytes.Length);
        }
    }

    public void Advance(LogRecord record) => End = End with { Offset = End.Offset + record.Bytes.Length };

    /// <summary>Keeps recovery from finding a record. One that a full disk refused was never whole, so it can wait.</summary>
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

    /// <summary>All records must be durable. After a failed checkpoint the other file is not free, and the log stays.</summary>
    public void RotateIfOtherFileIsFree()
    {
        if (files.Headers.Current.Log.File == End.File)
        {
            _otherEnd = End.Offset;
            _hasRemnant = false;
            End = End.StartOfOtherFile;
            _current = End.File;
        }
    }

    /// <summary>Continues at the start of the file. A durable checkpoint must hold all commits.</summary>
    public void Rewind()
    {
        End = End with { Offset = 0 };
        _hasRemnant = false;
    }

    /// <summary>Truncates both files to the records that are still needed.</summary>
    public void Trim()
    {
        if (files.Logs.Length > 0 && files.Headers.AreBothDurable)
        {
            Array.Clear(_lengths);
            Truncate(Current, End.Offset);
            Truncate(Other, NeedsOther ? _otherEnd : 0);
        }
    }

    /// <summary>
    /// Prepares to continue the log of an earlier run. Its last records are written again, as they may be only in the system's
    /// cache. The rest is zeroed: a whole record behind a torn one must never come to follow a new one.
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
            WriteZeros(Other, 0, Other.Length);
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

    private static void Truncate(IFile file, long length)
    {
        if (file.Length > length)
        {
            file.Length = length;
        }
    }

    private long RefreshLength() => _lengths[End.File] = Current.Length;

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
