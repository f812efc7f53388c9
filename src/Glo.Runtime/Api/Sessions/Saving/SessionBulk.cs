using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>The calls of a session that update or delete the results of a query.</summary>
internal sealed class SessionBulk(
    CallGate gate, IConnection connection, IdentityMap map, Journal journal, TransactionStack transactions,
    SessionRefreshes refreshes)
{
    /// <summary>Returns how many objects the query has found.</summary>
    public async ValueTask<int> RunAsync(BulkChange change, Call call)
    {
        using var scope = gate.Enter(call, change.Deletes ? "delete" : "update");
        gate.Measurement?.NoteClass(change.Query.Class.Name);
        try
        {
            await connection.ChangeAllAsync(change, transactions.Effects, call).ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            transactions.AfterFailure(journal.Mark, exception);
            throw;
        }

        int count = transactions.Effects.Matched.Count;
        List<ObjId> updated = change.Deletes ? [] : [.. transactions.Effects.Matched];
        transactions.NoteSuperseded(updated);
        transactions.AfterWrite();
        await RefreshAsync(updated.FindAll(id => map.Find(id) is not null), call).ConfigureAwait(false);
        return count;
    }

    /// <summary>
    /// The update has been made, so this must not fail it. An instance that stays behind is updated by a later read.
    /// </summary>
    private async ValueTask RefreshAsync(List<ObjId> loaded, Call call)
    {
        try
        {
            if (loaded.Count > 0)
            {
                await refreshes.BringUpToDateAsync(loaded, also: null, waits: false, call.Uncancellable).ConfigureAwait(false);
            }
        }
        catch (GloException exception)
        {
            gate.NoteFailure(exception);
        }
    }
}
