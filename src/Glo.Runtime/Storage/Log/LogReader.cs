using System.Buffers.Binary;

namespace Glo.Storage;

/// <summary>Finds the commits that follow a checkpoint, after a crash.</summary>
internal static class LogReader
{
    public static LogContents Read(byte[][] logs, LogPosition start, long checkpointCommit, Cipher? cipher)
    {
        var records = new List<LogRecord>();
        var end = start;
        long otherEnd = 0;
        foreach (var position in (ReadOnlySpan<LogPosition>)[start, start.StartOfOtherFile])
        {
            byte[] file = logs[position.File];
            var rest = file.AsMemory((int)Math.Clamp(position.Offset, 0, file.Length));
            while (LogRecord.Parse(rest, start.Salt) is { } record && record.Commit == checkpointCommit + records.Count + 1)
            {
                records.Add(record);
                rest = rest[record.Bytes.Length..];
                otherEnd = end.File == position.File ? otherEnd : end.Offset;
                end = position with { Offset = file.Length - rest.Length };
            }
        }

        bool isDamaged = logs.Any(log => ConfirmsDurable(log, start.Salt, checkpointCommit + records.Count + 1));
        List<LogRecord> genuine = [.. records.TakeWhile(record => record.TryDecrypt(cipher))];
        return new LogContents(genuine, isDamaged || genuine.Count < records.Count, end, otherEnd);
    }

    public static byte[] ReadAll(IFile file)
    {
        byte[] bytes = new byte[Math.Min(file.Length, Array.MaxLength)];
        file.Read(bytes, 0);
        return bytes;
    }

    /// <summary>Tells damage from a torn tail: a crash can only tear what no later record knew to be on the disk.</summary>
    private static bool ConfirmsDurable(byte[] log, ulong salt, long commit)
    {
        Span<byte> mark = stackalloc byte[sizeof(ulong)];
        BinaryPrimitives.WriteUInt64LittleEndian(mark, salt);
        for (int start = 0; start + LogRecord.SaltAt < log.Length; start++)
        {
            int distance = log.AsSpan(start + LogRecord.SaltAt).IndexOf(mark);
            if (distance < 0)
            {
                break;
            }

            start += distance;
            if (LogRecord.Parse(log.AsMemory(start), salt)?.DurableThrough >= commit)
            {
                return true;
            }
        }

        return false;
    }
}
