using static Glo.Storage.StoreFiles;

namespace Glo.Storage;

/// <summary>Recognizes and creates database folders. A data file is written under another name, and then renamed.</summary>
internal static class StoreFolder
{
    /// <summary>A copy in progress. A failed copy leaves it empty, so that the folder is not taken for a new one.</summary>
    public const string UnfinishedName = "glo.unfinished";

    private const string NewDataName = "glo.data.new";
    private const string ScratchName = "glo.scratch";
    private const long NewDataLength = StoreHeader.PageCountOfPair * Extent.PageSize;

    private static readonly string[] Leftovers = [NewDataName, ScratchName, UnfinishedName];

    /// <summary>Whether the folder holds a database rather than nothing.</summary>
    /// <exception cref="GloException">It holds something else.</exception>
    public static bool HasDatabase(IFolder folder)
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

        RefuseUnfinishedCopy(folder);
        if (OtherFiles(names).Order(StringComparer.Ordinal).FirstOrDefault() is { } foreign)
        {
            throw new GloException(
                $"'{folder.Path}' is no Glo database: it has no {DataName}, and holds other files, such as '{foreign}'. "
                + "Give the folder of a database, or a new or empty one.");
        }

        return false;
    }

    public static void RefuseUnfinishedCopy(IFolder folder)
    {
        string? name = folder.List().Intersect(Leftovers).Order(StringComparer.Ordinal)
            .LastOrDefault(name => name != NewDataName || IsLargerThanNewDatabase(folder));
        if (name is not null)
        {
            throw new GloException(
                $"'{folder.Path}' holds an unfinished backup or copy ({name}), which was cut short or is still being written. "
                + "Use another backup, or make this one again. To start an empty database here, delete the folder.");
        }
    }

    /// <summary>Makes an empty database. Needs the folder's lock.</summary>
    public static void Create(IFolder folder, GloKey? key)
    {
        using (var data = folder.Open(NewDataName, FileAccess.ReadWrite))
        {
            data.Length = 0;
            HeaderPair.WriteFirst(data, new StoreHeader { DatabaseId = Guid.NewGuid(), KeyRecord = Cipher.CreateKeyRecord(key) });
        }

        BusyFiles.Retry(() => folder.Rename(NewDataName, DataName));
    }

    /// <summary>
    /// Creates a closed database in an empty folder. The action gives the rows, and may ask for a scratch file.
    /// </summary>
    public static void CreateCopy(
        IFolder folder, StoreHeader header, Cipher? cipher, Action<TableBuilder, Func<PageFile>> fill) =>
        CreateCopy(folder, (data, scratch) =>
        {
            var builder = TableBuilder.In(new PageFile(data, cipher), header.Commit);
            fill(builder, () => new PageFile(scratch(), cipher));
            builder.Finish(header);
        });

    /// <summary>Creates a database from an action that writes and flushes the data file. Replaces an unfinished copy.</summary>
    public static void CreateCopy(IFolder folder, Action<IFile, Func<IFile>> write)
    {
        RequireEmpty(folder); // Taking the lock makes a file, so look first.
        using var guard = folder.Lock(LockName);
        RequireEmpty(folder);
        Delete(folder, Leftovers);
        WriteUnfinished(folder, write);
        BusyFiles.Retry(() => folder.Rename(UnfinishedName, DataName));
        FlushName(folder, DataName);
    }

    /// <summary>Makes a file's name durable. Windows and macOS need a flush of the file after that of its folder.</summary>
    public static void FlushName(IFolder folder, string name)
    {
        folder.Flush();
        BusyFiles.Retry(() =>
        {
            using var file = folder.Open(name, FileAccess.ReadWrite);
            file.Flush();
        });
    }

    /// <summary>Deletes the named files that exist.</summary>
    public static void Delete(IFolder folder, IEnumerable<string> names)
    {
        foreach (string name in names.Intersect(folder.List()))
        {
            BusyFiles.Retry(() => folder.Delete(name));
        }
    }

    private static IEnumerable<string> OtherFiles(IEnumerable<string> names) =>
        StrayFiles.Without(names).Except([LockName, SpaceReserve.FileName, .. Leftovers]);

    /// <summary>The first release wrote copies under the name of a new database. A new one has only its headers.</summary>
    private static bool IsLargerThanNewDatabase(IFolder folder)
    {
        try
        {
            using var data = folder.Open(NewDataName, FileAccess.Read);
            return data.Length > NewDataLength;
        }
        catch (IOException exception) when (exception is FileNotFoundException || BusyFiles.IsLocked(exception))
        {
            return false; // Another process is at work here, and has the folder's lock.
        }
    }

    private static void RequireEmpty(IFolder folder)
    {
        if (OtherFiles(folder.List()).Any())
        {
            throw new GloException($"'{folder.Path}' is not empty, and Glo overwrites nothing. Give a new or empty folder.");
        }
    }

    private static void WriteUnfinished(IFolder folder, Action<IFile, Func<IFile>> write)
    {
        using var data = folder.Open(UnfinishedName, FileAccess.ReadWrite);
        IFile? scratch = null;
        try
        {
            FlushName(folder, UnfinishedName);
            write(data, () => scratch = folder.Open(ScratchName, FileAccess.ReadWrite));
            HeaderPair.Read(data, folder.Path); // What a server has sent might end early.
        }
        catch
        {
            data.Length = 0;
            throw;
        }
        finally
        {
            scratch?.Dispose();
            Delete(folder, [ScratchName]);
        }
    }
}
