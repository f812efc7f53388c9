namespace Glo.Storage;

/// <summary>Why the data file is no longer this process's. It is the cause of a failure, and never thrown itself.</summary>
internal sealed class FileLostException(string message) : IOException(message);
