using Microsoft.Win32.SafeHandles;

namespace Glo.Storage;

/// <summary>A folder of the machine's file system. New files get the given permissions, or the system's defaults.</summary>
internal sealed class DiskFolder(string path, FilePermissions? permissions = null) : IFolder
{
    public string Path { get; } = System.IO.Path.GetFullPath(path);

    public long? FreeBytes
    {
        get
        {
            try
            {
                // Some file systems in user space report 0 for everything.
                var drive = new DriveInfo(Path);
                return drive.TotalSize > 0 ? drive.AvailableFreeSpace : null;
            }
            catch (Exception exception) when (exception is ArgumentException || StoreErrors.IsDiskFailure(exception))
            {
                return null; // A share without a drive letter, or a folder that has been moved.
            }
        }
    }

    public IReadOnlyList<string> List() =>
        File.Exists(Path) ? throw new GloException($"'{Path}' is a file. A Glo database is a folder: give the path of one.")
        : Directory.Exists(Path) ? [.. new DirectoryInfo(Path).EnumerateFileSystemInfos().Select(entry => entry.Name)]
        : [];

    // The folder may have been moved since the file was opened.
    public FilePermissions PermissionsOf(string name) =>
        File.Exists(PathOf(name)) ? FilePermissions.Like([PathOf(name)]) : FilePermissions.OwnerOnly;

    public IFolder With(FilePermissions? other) => new DiskFolder(Path, other);

    /// <summary>Makes the folder and those above it durably, unless they are there.</summary>
    public void Create() => CreateDurably(new DirectoryInfo(System.IO.Path.TrimEndingDirectorySeparator(Path)), permissions);

    public IDisposable Lock(string name)
    {
        Create();
        return OpenLocked(name, FileAccess.ReadWrite, FileShare.None);
    }

    // Windows can keep writers out and still let backup programs read.
    public IFile OpenLocked(string name, FileAccess access) =>
        OpenLocked(name, access, OperatingSystem.IsWindows() ? FileShare.Read : FileShare.None);

    public IFile Open(string name, FileAccess access) => new DiskFile(OpenHandle(name, access, FileShare.ReadWrite));

    public void Rename(string from, string to) => File.Move(PathOf(from), PathOf(to));

    public void Delete(string name) => File.Delete(PathOf(name));

    public void Flush() => FlushFolder(Path);

    private static void CreateDurably(DirectoryInfo folder, FilePermissions? permissions)
    {
        if (folder.Exists || folder.Parent is not { } parent)
        {
            return;
        }

        CreateDurably(parent, permissions: null);
        if (permissions is null)
        {
            folder.Create();
        }
        else
        {
            permissions.CreateFolder(folder.FullName);
        }

        FlushFolder(parent.FullName);
    }

    // .NET has no call to flush a folder on Windows. NTFS journals it, and the next flush of a file takes the journal along.
    private static void FlushFolder(string path)
    {
        if (!OperatingSystem.IsWindows())
        {
            Posix.FlushFolder(path);
        }
    }

    private DiskFile OpenLocked(string name, FileAccess access, FileShare share)
    {
        SafeFileHandle? handle = null;
        try
        {
            handle = OpenHandle(name, access, share);
            var file = OperatingSystem.IsWindows() ? new DiskFile(handle) : DiskFile.WithFlock(handle, access);
            handle = null;
            return file;
        }
        catch (IOException exception) when (BusyFiles.IsLocked(exception))
        {
            throw new DatabaseInUseException(Path, exception);
        }
        finally
        {
            handle?.Dispose();
        }
    }

    private SafeFileHandle OpenHandle(string name, FileAccess access, FileShare share)
    {
        if (access == FileAccess.Read)
        {
            return File.OpenHandle(PathOf(name), FileMode.Open, access, share);
        }

        try
        {
            CreateWithPermissions(PathOf(name));
            return File.OpenHandle(PathOf(name), FileMode.OpenOrCreate, access, share);
        }
        catch (IOException exception) when (DiskFullException.IsCause(exception))
        {
            throw new DiskFullException(exception.Message, exception);
        }
    }

    private void CreateWithPermissions(string file)
    {
        try
        {
            if (!File.Exists(file))
            {
                permissions?.CreateFile(file).Dispose();
            }
        }
        catch (IOException) when (File.Exists(file))
        {
            // Another process has made it meanwhile, and the lock will decide between the two.
        }
    }

    private string PathOf(string name) => System.IO.Path.Combine(Path, name);
}
