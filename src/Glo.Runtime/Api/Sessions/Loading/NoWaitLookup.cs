using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>Throws <see cref="LockException"/> rather than wait for an object that another session holds exclusively.</summary>
internal sealed class NoWaitLookup(IRecordLookup view, ILocks locks) : IRecordLookup
{
    public long Commit => view.Commit;

    public async ValueTask LoadAsync(List<ObjId> ids, List<StoredRecord> into, Call call)
    {
        if (ids.Count > 0 && !await locks.AreReadableAsync(ids, call).ConfigureAwait(false))
        {
            throw new LockException("Another session holds one of the objects exclusively.", ids[0], isDeadlock: false);
        }

        await view.LoadAsync(ids, into, call).ConfigureAwait(false);
    }
}
