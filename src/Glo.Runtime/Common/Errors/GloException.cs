namespace Glo;

/// <summary>A failure of Glo. Its message says what happened, to what, and what to do.</summary>
public class GloException : Exception
{
    internal GloException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}
