using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>The calls of a session that delete.</summary>
internal sealed class SessionDeletes(
    SharedDatabase database, CallGate gate, IConnection connection, Journal journal, TransactionStack transactions)
{
    private readonly List<DeleteTarget> _targets = [];

    /// <summary>Deletes instances, or objects by their boxed ids. Returns whether any was still there.</summary>
    public async ValueTask<bool> DeleteAsync(IReadOnlyList<object> objects, Call call)
    {
        using var scope = gate.Enter(call, "delete");
        gate.Measurement?.NoteObjects(objects.Select(database.Classes.NameOf));
        try
        {
            for (int i = 0; i < objects.Count; i++)
            {
                _targets.Add(TargetOf(objects[i]));
            }

            await connection.DeleteAsync(_targets, transactions.Effects, call).ConfigureAwait(false);

            // The effects omit objects that were gone already, and an earlier server lists none at all.
            foreach (var target in _targets)
            {
                journal.MarkDeleted(target.Id);
            }
        }
        catch (Exception exception)
        {
            transactions.AfterFailure(journal.Mark, exception);
            throw;
        }
        finally
        {
            _targets.Truncate(0);
        }

        bool hasDeleted = transactions.Effects.DeletedCount > 0;
        transactions.AfterWrite();
        return hasDeleted;
    }

    private DeleteTarget TargetOf(object obj)
    {
        if (obj is ObjId id)
        {
            return new DeleteTarget(id, Expected: default);
        }

        var state = database.AcceptStored(obj, "delete").State;
        return new DeleteTarget(state.Id, state.Revision);
    }
}
