using System.Security.Cryptography;

namespace Glo.Storage;

/// <summary>
/// A position in one of the two log files. The salt is drawn at each open and marks the records of that run, so that neither an
/// earlier run's records nor a user's bytes can be mistaken for them.
/// </summary>
internal readonly record struct LogPosition(int File, long Offset, ulong Salt)
{
    public LogPosition StartOfOtherFile => new(1 - File, 0, Salt);

    public static LogPosition StartOfNewLog() => new(0, 0, BitConverter.ToUInt64(RandomNumberGenerator.GetBytes(sizeof(ulong))));
}
