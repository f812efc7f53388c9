namespace Glo;

/// <summary>A lambda cannot be translated, or OQL cannot be read. The message names the part.</summary>
public sealed class QueryException : GloException
{
    internal QueryException(string message, int? position = null)
        : base(message) => Position = position;

    /// <summary>In OQL, the character at which the problem starts, counting from 1.</summary>
    public int? Position { get; }
}
