namespace Glo.Model;

/// <summary>Stands in for the runtime's exception, which the linked lexer throws.</summary>
internal sealed class QueryException(string message, int position) : Exception(message)
{
    /// <summary>Counts characters from 1.</summary>
    public int Position => position;

    /// <summary>The message without the position that it starts with.</summary>
    public string Problem => Message[(Message.IndexOf(": ", StringComparison.Ordinal) + 2)..];
}
