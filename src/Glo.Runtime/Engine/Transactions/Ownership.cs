using Glo.LowerSeam;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>At a commit, deletes orphans and refuses second owners. Until then dependents may move in any order.</summary>
internal sealed class Ownership(Transaction transaction, DeleteOperation delete)
{
    private readonly Links _links = new(transaction.Records);

    public static Ownership For(Transaction transaction, RecordEditor editor) => new(transaction, new(transaction, editor));

    public async ValueTask SettleAsync(WriteEffects effects, Call call)
    {
        // Deleting an orphan releases its own dependents, and so may a SetNull that it causes.
        int settled = 0;
        while (settled < transaction.Released.Count)
        {
            var released = transaction.Released[settled..];
            settled += released.Count;
            await DeleteOrphansAsync(released, effects, call).ConfigureAwait(false);
        }

        transaction.Reader.Pin();
        foreach (var (table, key, violation) in transaction.Contested)
        {
            if (await transaction.Reader.CountAsync(table, KeyRange.StartingWith(key), call).ConfigureAwait(false) > 1)
            {
                throw violation;
            }
        }

        await EnsureOneOwnerEachAsync(call).ConfigureAwait(false);
    }

    /// <exception cref="GloException">An object that has gained an owner has two.</exception>
    public async ValueTask EnsureOneOwnerEachAsync(Call call)
    {
        await _links.ReadAheadAsync(transaction.Adopted, call).ConfigureAwait(false);
        foreach (var id in transaction.Adopted)
        {
            if (await _links.OwnersOfAsync(id, call).ConfigureAwait(false) is [var first, var second, ..])
            {
                var schema = transaction.Schema;
                throw new GloException(
                    $"Cannot commit: {schema.Describe(id)} is a dependent of both {schema.Describe(first.Referrer)} "
                    + $"({first.Member}) and {schema.Describe(second.Referrer)} ({second.Member}), and may have one owner. "
                    + "To move it, remove it from the old owner and store both in one transaction.");
            }
        }
    }

    private async ValueTask DeleteOrphansAsync(List<ObjId> released, WriteEffects effects, Call call)
    {
        var locks = released.ConvertAll(id => new LockRequest(id, LockMode.WriteVsWrite));
        await transaction.LockAndRepinAsync(locks, call).ConfigureAwait(false);
        var orphans = new List<DeleteTarget>();
        List<StoredRecord> records = [];
        await transaction.Records.LoadAsync(released, records, call).ConfigureAwait(false);
        await _links.ReadAheadAsync(released, call).ConfigureAwait(false);
        foreach (var id in records.Where(record => record.Exists).Select(record => record.Id))
        {
            if (await _links.OwnersOfAsync(id, call).ConfigureAwait(false) is [])
            {
                orphans.Add(new DeleteTarget(id, default));
            }
        }

        await delete.RunAsync(orphans, effects, call).ConfigureAwait(false);
    }
}
