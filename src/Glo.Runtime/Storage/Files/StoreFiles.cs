using Glo.Common;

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
        (_folder, Room) = (folder, new RoomGauge(folder, options));
        try
        {
            LockFolder(folder);
            if (!StoreFolder.HasDatabase(folder))
            {
                StoreFolder.Create(folder, options.Key);
            }

            Data = Keep(LockData(folder));
            Headers = HeaderPair.Read(Data, folder.Path, Health);
            Cipher = Keep(Cipher.Unlock(Headers.Current.KeyRecord, options.Key, folder.Path));
            Pages = new PageFile(Data, Cipher);
            Reserve = Keep(new SpaceReserve(
                () => LikeData().Open(SpaceReserve.FileName, FileAccess.ReadWrite), Data, options.MinReserveBytes));
            if (!Headers.Current.IsClean && LogNames.Except(folder.List()).FirstOrDefault() is { } missing)
            {
                throw new CorruptDataException($"it was not closed, and {missing} with its latest commits is missing");
            }

            // Logs without a data file mean damage, so its name comes first, even if a killed process gave it.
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

    public RoomGauge Room { get; }

    /// <summary>None until <see cref="OpenLogs"/> has succeeded.</summary>
    public IFile[] Logs { get; private set; } = [];

    /// <summary>
    /// Opens the database in a folder, or makes one if the folder is empty. Any other folder is left untouched.
    /// </summary>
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

    /// <summary>Opens the logs, and makes them if they are missing, unless that has been done.</summary>
    public void OpenLogs()
    {
        if (Logs.Length == 0)
        {
            var folder = LogNames.Except(_folder.List()).Any() ? LikeData() : _folder;
            IFile[] logs = [.. LogNames.Select(name => Keep(folder.Open(name, FileAccess.ReadWrite)))];
            folder.Flush();
            Logs = logs;
        }
    }

    /// <summary>What a copy may allow. One that drops the encryption is for its owner alone.</summary>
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
    /// The lock on the data file still holds when someone has deleted the lock file. Whoever has it just now may only be
    /// looking at it, as a scanner or another opener does, so it is tried for a moment.
    /// </summary>
    private static IFile LockData(IFolder folder)
    {
        const int MaxPauseMilliseconds = 256;
        for (int pause = 1; ; pause *= 2)
        {
            try
            {
                return folder.OpenLocked(DataName, FileAccess.ReadWrite);
            }
            catch (DatabaseInUseException) when (pause <= MaxPauseMilliseconds)
            {
                Thread.Sleep(pause);
            }
        }
    }

    /// <summary>The folder, in which new files are no more readable than the data file.</summary>
    private IFolder LikeData() => _folder.With(_folder.PermissionsOf(DataName));

    private void LockFolder(IFolder folder)
    {
        try
        {
            Keep(folder.Lock(LockName));
        }
        catch (DiskFullException) when (StoreFolder.HasDatabase(folder))
        {
            // There is no room to make the lock file, and the lock on the data file is enough.
        }
    }

    private T Keep<T>(T resource)
        where T : IDisposable?
    {
        _open.Push(resource);
        return resource;
    }
}
