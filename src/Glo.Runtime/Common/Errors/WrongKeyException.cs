namespace Glo;

/// <summary>A database is encrypted and the key is missing or wrong, or it is not encrypted and a key was given.</summary>
public sealed class WrongKeyException : GloException
{
    internal WrongKeyException(string message)
        : base(message)
    {
    }
}
