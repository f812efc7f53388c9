using System.Buffers.Binary;
using Glo.Common;

namespace Glo.Storage;

/// <summary>Finds the commits that follow a checkpoint, after a crash.</summary>
internal static class LogReader
{
    public static LogContents Read(byte[][] logs, LogPosition start, long checkpointCommit, Cipher? cipher)
    {
        var records = new List<LogRecord>();
        var (end, otherEnd) = (start, 0L);
        foreach (var position in (ReadOnlySpan<LogPosition>)[start, start.StartOfOtherFile])
        {
            var rest = logs[position.File].AsMemory((int)Math.Clamp(position.Offset, 0, logs[position.File].Length));
            while (LogRecord.Parse(rest, start.Salt) is { } record && record.Commit == checkpointCommit + records.Count + 1)
            {
                records.Add(record);
                rest = rest[record.Bytes.Length..];
                otherEnd = end.File == position.File ? otherEnd : end.Offset;
                end = position with { Offset = logs[position.File].Length - rest.Length };
            }
        }

        bool isDamaged = logs.Any(log => ShowsWasDurable(log, start.Salt, checkpointCommit + records.Count + 1));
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
    private static bool ShowsWasDurable(byte[] log, ulong salt, long commit)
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
