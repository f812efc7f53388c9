namespace Glo;

/// <summary>A server cannot be reached, or the connection to it was lost. The call changed nothing.</summary>
public sealed class ConnectionException : GloException
{
    internal ConnectionException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}
