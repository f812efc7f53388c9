namespace Glo.Writer;

/// <summary>Requests that block threads of the pool, among others that need a thread to finish and free a lock.</summary>
public static class BlockingCrowd
{
    public static void Serve(GloDatabase database)
    {
        ThreadPool.GetMinThreads(out int before, out _);
        using var session = database.OpenSession();
        var shared = new Head();
        session.Store(shared);

        Task.WaitAll(Enumerable.Range(0, Crowd.Requests).Select(number => Task.Run(() => number % 10 == 0
            ? HoldAsync(database, shared.ObjId)
            : Block(database, shared.ObjId))));

        ThreadPool.GetMinThreads(out int after, out _);
        if (after != before)
        {
            throw new InvalidOperationException($"The pool's minimum has gone from {before} to {after}.");
        }
    }

    private static async Task HoldAsync(GloDatabase database, ObjId shared)
    {
        await using var session = database.OpenSession();
        using var held = await session.LockAsync((await session.GetAsync<Head>(shared))!, LockMode.WriteVsWrite);
        await Task.Yield();
        await session.StoreAsync(new Receipt());
    }

    private static Task Block(GloDatabase database, ObjId shared)
    {
        using var session = database.OpenSession();
        using var watch = session.All<Head>().Watch(_ => { });
        using var held = session.Lock(session.Get<Head>(shared)!, LockMode.ReadVsWrite);
        session.Store(new Receipt());
        return Task.CompletedTask;
    }
}
