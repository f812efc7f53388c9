namespace Glo.Storage;

/// <summary>
/// The file system as the store sees it. Failures are <see cref="IOException"/> or <see cref="UnauthorizedAccessException"/>.
/// </summary>
internal interface IFolder
{
    string Path { get; }

    /// <summary>The free space on the disk, if it is known.</summary>
    long? FreeBytes => null;

    /// <summary>The names of what is in the folder, which need not exist.</summary>
    IReadOnlyList<string> List();

    /// <summary>Creates the folder if it is missing, and locks it against every other process and caller.</summary>
    /// <exception cref="DatabaseInUseException">The folder is locked already.</exception>
    IDisposable Lock(string name);

    /// <summary>Opens a file. For writing, it is made if it is missing.</summary>
    IFile Open(string name, FileAccess access);

    /// <summary>Opens and locks a file. Opening for reading changes nothing in the folder.</summary>
    /// <exception cref="DatabaseInUseException">The file is locked already.</exception>
    IFile OpenLocked(string name, FileAccess access) => Open(name, access);

    /// <summary>Who may read a file, if the file system has permissions.</summary>
    FilePermissions? PermissionsOf(string name) => null;

    /// <summary>The same folder, but new files and folders get these permissions.</summary>
    IFolder With(FilePermissions? permissions) => this;

    void Rename(string from, string to);

    void Delete(string name);

    /// <summary>Makes new and renamed entries durable.</summary>
    void Flush();
}

/// <summary>A file that several threads may read, write and flush at once.</summary>
internal interface IFile : IDisposable
{
    long Length { get; set; }

    /// <summary>Whether the file is known to have been deleted or replaced since it was opened.</summary>
    bool IsDeleted => false;

    /// <summary>Fills the buffer unless the file ends first, and returns how much was read.</summary>
    int Read(Span<byte> buffer, long offset);

    /// <exception cref="DiskFullException">There is no room. Only some of the first bytes may have been written.</exception>
    void Write(ReadOnlySpan<byte> bytes, long offset);

    /// <summary>Sends written bytes towards the disk, so that a flush has less to wait for. It promises nothing.</summary>
    void StartWriteBack(long offset, int length)
    {
    }

    /// <summary>Makes all earlier writes and the length durable.</summary>
    void Flush();
}
