namespace Glo.Storage;

/// <summary>The open files of a database, and the lock on its folder.</summary>
internal sealed class StoreFiles : IDisposable
{
    public const string DataName = "glo.data";
    public const string LockName = "glo.lock";
    private const string NewDataName = "glo.data.new";
    private const string ScratchName = "glo.scratch";

    public static readonly string[] LogNames = ["glo.log0", "glo.log1"];

    /// <summary>
    /// What a folder may hold and still count as empty: an interrupted creation, and what other programs leave.
    /// </summary>
    private static readonly string[] Harmless =
        [LockName, NewDataName, ScratchName, ".DS_Store", ".gitignore", ".gitkeep", "desktop.ini", "Thumbs.db", "lost+found"];

    private readonly Stack<IDisposable?> _open = [];

    private StoreFiles(IFolder folder, GloKey? key)
    {
        try
        {
            _open.Push(folder.Lock(LockName));
            if (!Inspect(folder))
            {
                Create(folder, data => HeaderPair.WriteFirst(
                    data, new StoreHeader { DatabaseId = Guid.NewGuid(), KeyRecord = Cipher.CreateKeyRecord(key) }));
            }

            Data = Keep(folder.Open(DataName, FileAccess.ReadWrite));
            Headers = HeaderPair.Read(Data, folder.Path);
            Cipher = Keep(Cipher.Unlock(Headers.Current.KeyRecord, key, folder.Path));
            Pages = new PageFile(Data, Cipher);

            // Logs without a data file mean damage, so its name comes first, even if a killed process gave it.
            folder.Flush();
            Logs = OpenLogs(folder);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public IFile Data { get; }

    public HeaderPair Headers { get; }

    public Cipher? Cipher { get; }

    public PageFile Pages { get; }

    public IFile[] Logs { get; }

    /// <summary>
    /// Opens the database in a folder, or makes one if the folder is empty. Any other folder is left untouched.
    /// </summary>
    public static StoreFiles Open(IFolder folder, GloKey? key)
    {
        // Taking the lock makes a file, so look first.
        if (Inspect(folder))
        {
            using var data = folder.Open(DataName, FileAccess.Read);
            StoreHeader.CheckFormat(data, folder.Path);
        }

        return new StoreFiles(folder, key);
    }

    /// <summary>
    /// Makes a closed database in an empty folder, from the rows that an action gives. That can ask for a scratch file.
    /// </summary>
    public static void CreateCopy(
        IFolder folder, StoreHeader header, Cipher? cipher, Action<TableBuilder, Func<PageFile>> fill) =>
        CreateCopy(folder, (data, scratch) =>
        {
            var builder = TableBuilder.In(new PageFile(data, cipher), header.Commit);
            fill(builder, () => new PageFile(scratch(), cipher));
            builder.Finish(header);
        });

    /// <summary>Like the other, from an action that writes and flushes the data file.</summary>
    public static void CreateCopy(IFolder folder, Action<IFile, Func<IFile>> write)
    {
        using var guard = folder.List().Except(Harmless).Any() ? null : folder.Lock(LockName);
        if (folder.List().Except(Harmless).Any())
        {
            throw new GloException($"'{folder.Path}' is not empty, and Glo overwrites nothing. Give a new or empty folder.");
        }

        IFile? scratch = null;
        try
        {
            Create(folder, data => write(data, () => scratch = folder.Open(ScratchName, FileAccess.ReadWrite)));
            folder.Flush();
        }
        finally
        {
            scratch?.Dispose();
            folder.List().Intersect([NewDataName, ScratchName]).ToList().ForEach(folder.Delete);
        }
    }

    public void Dispose()
    {
        while (_open.TryPop(out var file))
        {
            file?.Dispose();
        }
    }

    /// <summary>Whether the folder holds a database rather than nothing.</summary>
    public static bool Inspect(IFolder folder)
    {
        var names = folder.List();
        if (names.Contains(DataName))
        {
            return true;
        }

        if (names.Intersect(LogNames).Any())
        {
            throw new CorruptDataException($"{DataName} is missing from '{folder.Path}'");
        }

        return names.Except(Harmless).Order(StringComparer.Ordinal).FirstOrDefault() is { } foreign
            ? throw new GloException(
                $"'{folder.Path}' is no Glo database: it has no {DataName}, and holds other files, such as '{foreign}'. "
                + "Give the folder of a database, or a new or empty one.")
            : false;
    }

    /// <summary>The data file gets its name last, so that a crash leaves a whole database or none.</summary>
    private static void Create(IFolder folder, Action<IFile> write)
    {
        using (var data = folder.Open(NewDataName, FileAccess.ReadWrite))
        {
            data.Length = 0;
            write(data);
        }

        folder.Rename(NewDataName, DataName);
    }

    private IFile[] OpenLogs(IFolder folder)
    {
        if (!Headers.Current.IsClean && LogNames.Except(folder.List()).FirstOrDefault() is { } missing)
        {
            throw new CorruptDataException($"it was not closed, and {missing} with its latest commits is missing");
        }

        IFile[] logs = [.. LogNames.Select(name => Keep(folder.Open(name, FileAccess.ReadWrite)))];
        folder.Flush();
        return logs;
    }

    private T Keep<T>(T resource)
        where T : IDisposable?
    {
        _open.Push(resource);
        return resource;
    }
}
