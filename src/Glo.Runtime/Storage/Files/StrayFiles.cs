namespace Glo.Storage;

/// <summary>What systems, file managers and version control leave in a folder that its user takes for empty.</summary>
internal static class StrayFiles
{
    private static readonly HashSet<string> Names = new(StringComparer.OrdinalIgnoreCase)
    {
        ".DS_Store", ".localized", "Icon\r", ".AppleDouble", ".apdisk", ".VolumeIcon.icns", ".fseventsd", ".Spotlight-V100",
        ".TemporaryItems", ".DocumentRevisions-V100", ".metadata_never_index",
        "desktop.ini", "Thumbs.db", "ehthumbs.db", "$RECYCLE.BIN", "System Volume Information",
        "lost+found", ".directory", ".nomedia", ".snapshot", ".zfs", "@eaDir", ".stfolder",
        ".gitignore", ".gitkeep", ".keep",
    };

    /// <summary>A Mac's attributes on a foreign volume, waste baskets, and deleted files that are still open.</summary>
    private static readonly string[] Prefixes = ["._", ".Trash", ".nfs", ".fuse_hidden", ".smbdelete"];

    public static IEnumerable<string> Without(IEnumerable<string> names) => names.Where(
        name => !Names.Contains(name) && !Prefixes.Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal)));
}
