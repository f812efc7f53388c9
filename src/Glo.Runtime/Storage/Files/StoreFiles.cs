namespace Glo.Storage;

/// <summary>The open files of a database, and the locks that keep other processes out.</summary>
internal sealed class StoreFiles : IDisposable
{
    public const string DataName = "glo.data";
    public const string LockName = "glo.lock";

    public static readonly string[] LogNames = ["glo.log0", "glo.log1"];

    private readonly Stack<IDisposable?> _open = [];
    private readonly IFolder _folder;

    private StoreFiles(IFolder folder, StoreOptions options)
    {
        _folder = folder;
        DiskSpace = new DiskSpaceMonitor(folder, options);
        try
        {
            LockFolder(folder);
            if (!StoreFolder.HasDatabase(folder))
            {
                StoreFolder.Create(folder, options.Key);
            }

            Data = Own(LockData(folder));
            Headers = HeaderPair.Read(Data, folder.Path, Health);
            Cipher = Own(Cipher.Unlock(Headers.Current.KeyRecord, options.Key, folder.Path));
            Pages = new PageFile(Data, Cipher);
            Reserve = Own(new SpaceReserve(
                () => FolderForNewFiles().Open(SpaceReserve.FileName, FileAccess.ReadWrite), Data, options.MinReserveBytes));
            if (!Headers.Current.IsClean && LogNames.Except(folder.List()).FirstOrDefault() is { } missing)
            {
                throw new CorruptDataException($"it was not closed, and {missing} with its latest commits is missing");
            }

            // Logs without a data file mean damage, so the data file's name must be durable first. A killed process may have
            // renamed the file without a flush.
            folder.Flush();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public StoreHealth Health { get; } = new();

    public IFile Data { get; }

    public HeaderPair Headers { get; }

    public Cipher? Cipher { get; }

    public PageFile Pages { get; }

    public SpaceReserve Reserve { get; }

    public DiskSpaceMonitor DiskSpace { get; }

    /// <summary>None until <see cref="OpenLogs"/> has succeeded.</summary>
    public IFile[] Logs { get; private set; } = [];

    /// <summary>Opens the database in a folder, or creates one in an empty folder. Any other folder is left untouched.</summary>
    public static StoreFiles Open(IFolder folder, StoreOptions options)
    {
        // If taking the lock would make a file, look first.
        if (StoreFolder.HasDatabase(folder) && !folder.List().Contains(LockName))
        {
            using var data = folder.OpenLocked(DataName, FileAccess.Read);
            StoreHeader.CheckFormat(data, folder.Path);
        }

        return new StoreFiles(folder, options);
    }

    /// <summary>Opens the logs once, and creates them if they are missing.</summary>
    public void OpenLogs()
    {
        if (Logs.Length == 0)
        {
            var folder = LogNames.Except(_folder.List()).Any() ? FolderForNewFiles() : _folder;
            IFile[] logs = [.. LogNames.Select(name => Own(folder.Open(name, FileAccess.ReadWrite)))];
            folder.Flush();
            Logs = logs;
        }
    }

    /// <summary>An unencrypted copy of an encrypted database is for its owner alone.</summary>
    public FilePermissions? PermissionsOfCopy(bool isEncrypted) =>
        Cipher is not null && !isEncrypted ? FilePermissions.OwnerOnly : _folder.PermissionsOf(DataName);

    public void Dispose()
    {
        while (_open.TryPop(out var file))
        {
            file?.Dispose();
        }
    }

    /// <summary>
    /// The lock on the data file still holds if someone has deleted the lock file. A virus scanner or another opener may hold it
    /// briefly, so this retries for half a second.
    /// </summary>
    private static IFile LockData(IFolder folder)
    {
        IFile? data = null;
        BusyFiles.Retry(Open, exception => exception is DatabaseInUseException, maxPauseMilliseconds: 256);
        return data!;

        void Open() => data = folder.OpenLocked(DataName, FileAccess.ReadWrite);
    }

    /// <summary>The folder, in which new files are no more readable than the data file.</summary>
    private IFolder FolderForNewFiles() => _folder.With(_folder.PermissionsOf(DataName));

    private void LockFolder(IFolder folder)
    {
        try
        {
            Own(folder.Lock(LockName));
        }
        catch (DiskFullException) when (StoreFolder.HasDatabase(folder))
        {
            // There is no room to make the lock file, and the lock on the data file is enough.
        }
    }

    private T Own<T>(T resource)
        where T : IDisposable?
    {
        _open.Push(resource);
        return resource;
    }
}
