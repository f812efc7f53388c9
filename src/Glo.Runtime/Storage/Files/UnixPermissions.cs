using System.Runtime.Versioning;
using static System.IO.UnixFileMode;

namespace Glo.Storage;

/// <summary>
/// Gives a copy the mode of its source, less the umask, and less the bits that would give someone new access: either because the
/// copy belongs to another group, or because a folder above the source kept them out.
/// </summary>
[UnsupportedOSPlatform("windows")]
internal sealed class UnixPermissions(IReadOnlyList<string> sources) : FilePermissions
{
    private const UnixFileMode Owner = UserRead | UserWrite;
    private const UnixFileMode Group = GroupRead | GroupWrite | GroupExecute;
    private const UnixFileMode Others = OtherRead | OtherWrite | OtherExecute;
    private const UnixFileMode Executable = UserExecute | GroupExecute | OtherExecute;

    private readonly Entry[] _files = [.. sources.Select(Entry.Of)];

    /// <summary>The source's folder, and then all above it.</summary>
    private readonly Entry[] _folders = sources.Count == 0 ? [] : FoldersFrom(Path.GetDirectoryName(Posix.RealPath(sources[0]))!);

    /// <summary>The mode of new files in each folder. An export may put millions into one.</summary>
    private readonly Dictionary<string, UnixFileMode> _modes = [];

    public override FileStream CreateFile(string path)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        if (!_modes.TryGetValue(folder, out var mode))
        {
            mode = Owner | (Shared(_files, folder) & ~Executable);
            _modes[folder] = mode;
        }

        return new FileStream(path, new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            UnixCreateMode = mode,
        });
    }

    public override void CreateFolder(string path) => Directory.CreateDirectory(
        path, Owner | UserExecute | Shared([.. _folders.Take(1)], Path.GetDirectoryName(path)!));

    private static Entry[] FoldersFrom(string folder) =>
        [Entry.Of(folder), .. Path.GetDirectoryName(folder) is { } parent ? FoldersFrom(parent) : []];

    /// <summary>The bits of the group, of the others, or of both, if they can traverse all of these folders.</summary>
    private static UnixFileMode Traversing(Entry[] folders, uint? group) =>
        (folders.All(folder => folder.ModeFor(group).HasFlag(GroupExecute)) ? Group : None)
        | (folders.All(folder => folder.ModeFor(group).HasFlag(OtherExecute)) ? Others : None);

    /// <summary>What the group and the others may do with a new entry of a folder.</summary>
    private UnixFileMode Shared(Entry[] entries, string folder)
    {
        if (entries.Length == 0)
        {
            return None;
        }

        var above = FoldersFrom(Posix.RealPath(folder));
        uint? group = above[0].Mode.HasFlag(SetGroup) ? above[0].GroupId : Posix.OwnGroup();
        var newcomers = Traversing(above, group) & ~Traversing(_folders, group);
        return entries.Aggregate((Group | Others) & ~newcomers, (mode, entry) => mode & entry.ModeFor(group));
    }

    private readonly record struct Entry(UnixFileMode Mode, uint? GroupId)
    {
        public static Entry Of(string path) => new(File.GetUnixFileMode(path), Posix.GroupOf(path));

        /// <summary>The mode as seen by a group. A foreign group gets only what both the own group and the others have.</summary>
        public UnixFileMode ModeFor(uint? group)
        {
            int common = (int)(Mode & Others) & ((int)Mode >> 3);
            return group is not null && group == GroupId ? Mode : (UnixFileMode)((common << 3) | common);
        }
    }
}
