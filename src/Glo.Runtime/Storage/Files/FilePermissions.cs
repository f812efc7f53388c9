namespace Glo.Storage;

/// <summary>Creates a copy's files so that, from the start, only those who can read the source can read them.</summary>
internal abstract class FilePermissions
{
    /// <summary>For a source that takes a key, a token or a password to read.</summary>
    public static FilePermissions OwnerOnly => Like([]);

    /// <summary>The permissions that these files of one folder share. This process's user can always read and write.</summary>
    public static FilePermissions Like(IReadOnlyList<string> sources) =>
        OperatingSystem.IsWindows() ? new WindowsPermissions(sources) : new UnixPermissions(sources);

    /// <summary>Makes a file that does not exist yet, and opens it for writing.</summary>
    public abstract FileStream CreateFile(string path);

    /// <summary>Makes a folder whose parent exists.</summary>
    public virtual void CreateFolder(string path) => Directory.CreateDirectory(path);
}
