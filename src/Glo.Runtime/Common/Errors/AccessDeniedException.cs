namespace Glo;

/// <summary>A token or password is missing or wrong, or does not allow what was asked. Nothing was changed.</summary>
public sealed class AccessDeniedException : GloException
{
    internal AccessDeniedException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}
