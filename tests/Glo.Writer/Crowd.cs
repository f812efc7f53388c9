namespace Glo.Writer;

/// <summary>
/// The requests of a busy web application, on two threads. A call that blocked one of them on the network would stop all.
/// </summary>
public static class Crowd
{
    public const int Requests = 200;

    public static async Task ServeAsync(GloDatabase database)
    {
        if (!ThreadPool.SetMinThreads(1, 1) || !ThreadPool.SetMaxThreads(2, 2))
        {
            throw new InvalidOperationException("The thread pool cannot be made small.");
        }

        string taken = $"taken by {Environment.ProcessId}";
        await using (var session = database.OpenSession())
        {
            await session.StoreAsync(new Entry { Key = taken, Text = "" });
        }

        await Task.WhenAll(Enumerable.Range(0, Requests).Select(number => Task.Run(() => RequestAsync(database, number, taken))));
    }

    /// <summary>Leaves one receipt.</summary>
    private static async Task RequestAsync(GloDatabase database, int number, string taken)
    {
        await using var session = database.OpenSession();
        await using var snapshot = await session.BeginSnapshotAsync();
        var receipt = new Receipt { Amount = number };
        await foreach (var purse in session.All<Purse>().Take(1).AsAsyncEnumerable())
        {
            await session.StoreAsync(receipt);
        }

        if (await snapshot.GetAsync<Receipt>(receipt.ObjId) is not null)
        {
            throw new InvalidOperationException("A snapshot shows a later commit.");
        }

        await using (var transaction = session.BeginTransaction())
        {
            await session.StoreAsync(EntryOf(number));
            await transaction.RollbackAsync();
        }

        await ExpectRefusalAsync(session, taken);
        await using (await session.LockAsync(receipt, LockMode.WriteVsWrite))
        {
            await session.RefreshAsync(receipt);
        }

#pragma warning disable GLO026, GLO027 // The end of the session is to free these.
        _ = await session.LockAsync(receipt, LockMode.ReadVsWrite);
        _ = session.BeginTransaction();
#pragma warning restore GLO026, GLO027
        await session.StoreAsync(EntryOf(number));
    }

    private static Entry EntryOf(int number) => new() { Key = $"{Environment.ProcessId}/{number}", Text = "" };

    private static async Task ExpectRefusalAsync(GloSession session, string taken)
    {
        try
        {
            await session.StoreAsync(new Entry { Key = taken, Text = "" });
        }
        catch (UniqueViolationException)
        {
            return;
        }

        throw new InvalidOperationException("A unique key was stored twice.");
    }
}
