namespace Glo.Storage;

/// <summary>Makes a copy's files so that, from their first moment, only those can read them who can read the source.</summary>
internal abstract class FilePermissions
{
    /// <summary>For a source that takes a key, a token or a password to read.</summary>
    public static FilePermissions OwnerOnly => Like([]);

    /// <summary>What all of some files of one folder allow. This process's user can always read and write the copy.</summary>
    public static FilePermissions Like(IReadOnlyList<string> sources) =>
        OperatingSystem.IsWindows() ? new WindowsPermissions(sources) : new UnixPermissions(sources);

    /// <summary>Makes a file that does not exist yet, and opens it for writing.</summary>
    public abstract FileStream CreateFile(string path);

    /// <summary>Makes a folder whose parent exists.</summary>
    public virtual void CreateFolder(string path) => Directory.CreateDirectory(path);
}
