namespace Glo;

/// <summary>The folder is already open, in this process or another.</summary>
public sealed class DatabaseInUseException : GloException
{
    internal DatabaseInUseException(string folder, Exception? innerException = null)
        : base(
            $"The database in '{folder}' is already open, in this process or another. Close it there first. "
            + "Within a process, share one GloDatabase. For several processes, serve it with 'glo serve'.", innerException) =>
        Folder = folder;

    internal string Folder { get; }
}
