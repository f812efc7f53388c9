using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>
/// Lets a further session work in the open transaction of a change of schema. The session's outermost transaction stands for
/// that one, and neither ends it nor the connection.
/// </summary>
internal sealed class BorrowedConnection(IConnection connection) : IConnection
{
    private int _depth;

    public ILocks Locks => connection.Locks;

    public IRecordView Read() => connection.Read();

    public IRecordView OpenView() => connection.OpenView();

    public void Interrupt() => connection.Interrupt();

    public void Begin()
    {
        if (_depth > 0)
        {
            connection.Begin();
        }

        _depth++;
    }

    public async ValueTask CommitAsync(WriteEffects effects, Call call)
    {
        if (_depth > 1)
        {
            await connection.CommitAsync(effects, call).ConfigureAwait(false);
        }

        _depth--;
    }

    public ValueTask RollbackAsync(Call call)
    {
        _depth--;
        return _depth > 0 ? connection.RollbackAsync(call) : default;
    }

    public ValueTask StoreAsync(WriteBatch batch, WriteEffects effects, Call call) => connection.StoreAsync(batch, effects, call);

    public ValueTask DeleteAsync(IReadOnlyList<DeleteTarget> targets, WriteEffects effects, Call call) =>
        connection.DeleteAsync(targets, effects, call);

    public ValueTask ChangeAllAsync(BulkChange change, WriteEffects effects, Call call) =>
        connection.ChangeAllAsync(change, effects, call);

    public void Dispose()
    {
        // The change's own session disposes the connection.
    }
}
