using Glo.Common;
using Glo.Embedded;
using Glo.Engine;
using Glo.Storage;

namespace Glo.Tests;

/// <summary>Lets a test put a database, or its backup, on a disk of its own making.</summary>
internal static class SimulatedDisks
{
    extension(GloDatabase database)
    {
        public static GloDatabase Open(
            IFolder folder, ObjCreator creator, StoreOptions storeOptions, GloOptions? options = null,
            CancellationToken token = default) =>
            GloDatabase.Open(new FolderBackend(folder, storeOptions), creator, options, token);

        public void Backup(IFolder target) =>
            ((EmbeddedStore)((LocalHost)database.Host).Store)
                .Backup(target, keepsKey: true, null, new ProgressMeter(null, default));
    }
}
