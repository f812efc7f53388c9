namespace Glo;

/// <summary>A value is beyond one of Glo's stated limits. Nothing was changed.</summary>
public sealed class LimitExceededException : GloException
{
    internal LimitExceededException(string message)
        : base(message)
    {
    }
}
