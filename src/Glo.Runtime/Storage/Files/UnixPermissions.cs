using System.Runtime.Versioning;
using static System.IO.UnixFileMode;

namespace Glo.Storage;

/// <summary>
/// Gives a copy the mode of its source, less the umask, and less what would let in someone new: because the copy belongs to
/// another group, or because it was a folder above the source that kept them out.
/// </summary>
[UnsupportedOSPlatform("windows")]
internal sealed class UnixPermissions : FilePermissions
{
    private const UnixFileMode Owner = UserRead | UserWrite;
    private const UnixFileMode Group = GroupRead | GroupWrite | GroupExecute;
    private const UnixFileMode Others = OtherRead | OtherWrite | OtherExecute;
    private const UnixFileMode Executable = UserExecute | GroupExecute | OtherExecute;

    private readonly Entry[] _files;

    /// <summary>The source's folder, and then all above it.</summary>
    private readonly Entry[] _folders;

    /// <summary>The mode of new files in each folder. An export may put millions into one.</summary>
    private readonly Dictionary<string, UnixFileMode> _modes = [];

    public UnixPermissions(IReadOnlyList<string> sources)
    {
        _files = [.. sources.Select(Entry.Of)];
        _folders = sources.Count == 0 ? [] : FoldersFrom(Path.GetDirectoryName(Posix.RealPath(sources[0]))!);
    }

    public override FileStream CreateFile(string path)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        if (!_modes.TryGetValue(folder, out var mode))
        {
            mode = _modes[folder] = Owner | (Shared(_files, folder) & ~Executable);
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

    /// <summary>Which of a group and the others can pass through all of some folders.</summary>
    private static UnixFileMode Passing(Entry[] folders, uint? group) =>
        (folders.All(folder => folder.ModeFor(group).HasFlag(GroupExecute)) ? Group : None)
        | (folders.All(folder => folder.ModeFor(group).HasFlag(OtherExecute)) ? Others : None);

    /// <summary>What the group and the others may do with a new entry of a folder.</summary>
    private UnixFileMode Shared(Entry[] sources, string folder)
    {
        if (sources.Length == 0)
        {
            return None;
        }

        var above = FoldersFrom(Posix.RealPath(folder));
        uint? group = above[0].Mode.HasFlag(SetGroup) ? above[0].GroupId : Posix.OwnGroup();
        var newcomers = Passing(above, group) & ~Passing(_folders, group);
        return sources.Aggregate((Group | Others) & ~newcomers, (mode, source) => mode & source.ModeFor(group));
    }

    private readonly record struct Entry(UnixFileMode Mode, uint? GroupId)
    {
        public static Entry Of(string path) => new(File.GetUnixFileMode(path), Posix.GroupOf(path));

        /// <summary>Its mode in terms of another group. Then nobody gets more than both its group and the others have.</summary>
        public UnixFileMode ModeFor(uint? group)
        {
            int common = (int)(Mode & Others) & ((int)Mode >> 3);
            return group is not null && group == GroupId ? Mode : (UnixFileMode)((common << 3) | common);
        }
    }
}
