namespace Glo.Model;

// The linked source names these types of the runtime. They cannot be linked, because they are public or need much more of it.

internal enum DeleteRule { Restrict, SetNull, Cascade }

internal enum Relation { Equal, NotEqual, Less, AtMost, Greater, AtLeast }

internal static class ObjId
{
    public const int MaxClassId = ushort.MaxValue;
}

internal sealed record IndexSchema(string Name);

internal class GloException(string message) : Exception(message);

internal sealed class LimitExceededException(string message) : GloException(message);

internal sealed class QueryException(string message, int position) : GloException(message)
{
    /// <summary>Counts characters from 1.</summary>
    public int Position => position;

    /// <summary>The message without the position that it starts with.</summary>
    public string Problem => Message[(Message.IndexOf(": ", StringComparison.Ordinal) + 2)..];
}
