namespace Glo.Postgres;

/// <summary>Callers that wait to be handed an item, first come, first served. The owner's lock guards it.</summary>
internal sealed class WaiterQueue<T>
{
    private readonly LinkedList<TaskCompletionSource<T>> _waiters = [];

    public int Count => _waiters.Count;

    public LinkedListNode<TaskCompletionSource<T>> Join(bool atFront)
    {
        var waiter = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        return atFront ? _waiters.AddFirst(waiter) : _waiters.AddLast(waiter);
    }

    /// <summary>Returns false if the waiter has been served or refused meanwhile.</summary>
    public bool TryLeave(LinkedListNode<TaskCompletionSource<T>> waiter)
    {
        if (waiter.List is null)
        {
            return false;
        }

        _waiters.Remove(waiter);
        return true;
    }

    public bool TryServe(T item)
    {
        if (_waiters.First is not { } first)
        {
            return false;
        }

        _waiters.RemoveFirst();
        first.Value.SetResult(item);
        return true;
    }

    public void RefuseAll(Func<Exception> cause)
    {
        foreach (var waiter in _waiters)
        {
            waiter.SetException(cause());
        }

        _waiters.Clear();
    }
}
