using Glo.LowerSeam;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>
/// Updates or deletes the results of a query. It finds them, locks them, and changes those that are still among the results, from
/// the values that they have then. So it loses no other session's write, and never has a conflict.
/// </summary>
internal sealed class BulkOperation(Transaction transaction, StoreOperation store, DeleteOperation delete)
{
    public async ValueTask RunAsync(BulkChange change, WriteEffects effects, Call call)
    {
        var records = new RecordTables(transaction.Reader, transaction.Records.Format.ForSessions);
        try
        {
            var ids = await LockResultsAsync(change, records, call).ConfigureAwait(false);
            if (change.Deletes)
            {
                await delete.RunAsync(ids.ConvertAll(id => new DeleteTarget(id, default)), effects, call).ConfigureAwait(false);
            }
            else
            {
                var batch = await new RecordUpdater(records, change).UpdateAsync(ids, call).ConfigureAwait(false);
                await store.RunAsync(batch, call).ConfigureAwait(false);
            }

            effects.Matched.AddRange(ids);
        }
        finally
        {
            records.ReleaseAll();
        }
    }

    private static async ValueTask<List<ObjId>> FindAsync(Query query, RecordTables records, Call call)
    {
        var results = await Planner.PlanAsync(records, query, Purpose.Read, call).ConfigureAwait(false);
        var ids = await results.ReadIdsAsync(int.MaxValue, call).ConfigureAwait(false);
        ids.Sort();
        return ids;
    }

    private async ValueTask<List<ObjId>> LockResultsAsync(BulkChange change, RecordTables records, Call call)
    {
        var (start, mode) = (transaction.Locker.Mark, change.Deletes ? LockMode.DeleteVsWrite : LockMode.WriteVsWrite);
        bool hasWindow = change.Query.Steps.Any(step => step is SkipStep or TakeStep);
        transaction.Reader.Pin();
        var locked = await FindAsync(change.Query, records, call).ConfigureAwait(false);
        while (locked.Count > 0)
        {
            long foundAt = transaction.Reader.Commit;
            await transaction.LockAndRepinAsync(locked.ConvertAll(id => new LockRequest(id, mode)), call).ConfigureAwait(false);
            if (!transaction.Reader.IsRemote && transaction.Reader.Commit == foundAt)
            {
                break;
            }

            var results = await FindAsync(change.Query, records, call).ConfigureAwait(false);
            var held = results.FindAll(id => locked.BinarySearch(id) >= 0);
            if (!hasWindow || held.Count == results.Count)
            {
                return held;
            }

            // Others have moved into the window, as when workers take the first of a queue. Locking anew avoids a deadlock.
            await transaction.Locker.ReleaseToAsync(start, call).ConfigureAwait(false);
            locked = results;
        }

        return locked;
    }
}
