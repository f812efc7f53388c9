namespace Glo.Storage;

/// <summary>
/// Appends to the log. A checkpoint turns to the other of two files, so that the first can be written over once the
/// checkpoint is durable. The writer's lock guards all but <see cref="Flush"/>.
/// </summary>
internal sealed class LogWriter(IFile[] files, LogPosition start, Cipher? cipher)
{
    private const int LeastGrowth = 64 * 1024;
    private const int MostGrowth = 2 * 1024 * 1024;

    private static readonly byte[] Zeros = new byte[LeastGrowth];

    private readonly long[] _lengths = Array.ConvertAll(files, file => file.Length);
    private volatile IFile _current = files[start.File];

    public LogPosition End { get; private set; } = start;

    /// <summary>
    /// Grows the file with real zeros, well ahead of need. A flush of blocks that the file already has is one write to the
    /// disk, without the file system's journal. A full disk also shows here, before any of a record is written.
    /// </summary>
    public void MakeRoomFor(LogRecord record)
    {
        ref long length = ref _lengths[End.File];
        long needed = End.Offset + record.Bytes.Length;
        if (needed <= length)
        {
            return;
        }

        for (long target = needed + Math.Clamp(length, LeastGrowth, MostGrowth); length < target; length += Zeros.Length)
        {
            _current.Write(Zeros, length);
        }
    }

    /// <summary>Writes a record at the end. It must then be either kept or erased.</summary>
    public void Write(LogRecord record, long commit, long durableThrough)
    {
        record.Seal(End.Salt, commit, durableThrough, cipher);
        _current.Write(record.Bytes, End.Offset);

        // Behind commits that are still being flushed, it rather shares a write with those that follow.
        if (durableThrough == commit - 1)
        {
            _current.StartWriteBack(End.Offset, record.Bytes.Length);
        }
    }

    public void Keep(LogRecord record) => End = End with { Offset = End.Offset + record.Bytes.Length };

    /// <summary>Makes sure that a record which was not kept is not found after a crash.</summary>
    public void Erase()
    {
        _current.Write(Zeros.AsSpan(0, LogRecord.SaltAt + sizeof(ulong)), End.Offset);
        _current.Flush();
    }

    public void Flush() => _current.Flush();

    /// <summary>Goes on in the other file. All records must be durable, and none in that file needed.</summary>
    public void TurnOver()
    {
        End = End.StartOfOtherFile;
        _current = files[End.File];
    }
}
