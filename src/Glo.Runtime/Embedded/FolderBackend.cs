using Glo.Engine;
using Glo.LowerSeam;
using Glo.Storage;

namespace Glo.Embedded;

/// <summary>The engine on the store in a folder.</summary>
internal sealed class FolderBackend(IFolder folder, StoreOptions? storeOptions = null) : StoreBackend
{
    public IFolder Folder => folder;

    public static FolderBackend At(string path) => new(new DiskFolder(path));

    public override bool IsShared => false;

    public override DatabaseAddress Address => new(Path.GetFileName(Path.TrimEndingDirectorySeparator(folder.Path)));

    public override ITableStore OpenStore(IDatabaseOptions options, bool creates)
    {
        if (!creates && !StoreFolder.HasDatabase(folder))
        {
            throw new GloException($"There is no database in '{folder.Path}'. Give the folder that holds {StoreFiles.DataName}.");
        }

        var defaults = storeOptions ?? new StoreOptions { CacheBytes = options.CacheSize };
        return EmbeddedStore.Open(folder, defaults with
        {
            LockTimeout = options.LockTimeout,
            Time = options.TimeProvider,
            Logger = options.CreateLogger(),
            Key = options.Key,
        });
    }
}
