namespace Glo;

/// <summary>Stored bytes are damaged. Glo reports this rather than return a value that may be wrong.</summary>
public sealed class CorruptDataException : GloException
{
    internal CorruptDataException(string finding, Exception? innerException = null)
        : base(
            $"The database is damaged: {finding}. Keep a copy of its folder, then restore a backup or use GloDatabase.Salvage.",
            innerException) => Finding = finding;

    internal string Finding { get; }
}
