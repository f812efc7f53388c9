using Glo.Model;

namespace Glo.Tests.Sessions;

internal sealed class TransferTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    private const int Sessions = 16, Transfers = 40, Accounts = 8, Opening = 1000;

    [Test]
    public async Task SixteenSessionsMovingMoneyKeepTheTotalInEverySnapshot([Values] bool locks)
    {
        Reopen(new GloOptions { LockTimeout = TimeSpan.FromMinutes(1) });
        List<Account> accounts = [.. Enumerable.Range(0, Accounts).Select(_ => new Account { Balance = Opening })];
        await Session.StoreAllAsync(accounts);
        long[] expected = [.. accounts.Select(account => account.Balance)];

        var movers = Task.WhenAll(Enumerable.Range(0, Sessions).Select(seed => Task.Run(async () =>
        {
            var random = new Random(seed);
            await using var session = Database.OpenSession();
            for (int i = 0; i < Steps(Transfers); i++)
            {
                int from = random.Next(Accounts), to = (from + random.Next(1, Accounts)) % Accounts, amount = random.Next(50);
                while (!await TryTransferAsync(session, accounts[from].ObjId, accounts[to].ObjId, amount, locks))
                {
                }

                Interlocked.Add(ref expected[from], -amount);
                Interlocked.Add(ref expected[to], amount);
            }
        })));
        do
        {
            await using var snapshot = Session.BeginSnapshot();
            long total = 0;
            foreach (var account in accounts)
            {
                total += (await snapshot.GetAsync<Account>(account.ObjId))!.Balance;
                await Task.Yield();
            }

            Assert.That(total, Is.EqualTo(Accounts * Opening));
        }
        while (!movers.IsCompleted);

        await movers;
        Assert.That(Session.All<Account>().Select(account => account.Balance), Is.EqualTo(expected));
        Assert.That(Database.GetLocks(), Is.Empty);
    }

    /// <summary>The accounts are taken in any order, so deadlocks happen. With locks there must never be a conflict.</summary>
    private static async Task<bool> TryTransferAsync(GloSession session, ObjId from, ObjId to, int amount, bool locks)
    {
        Account source = (await session.GetAsync<Account>(from))!, target = (await session.GetAsync<Account>(to))!;
        try
        {
            await using var transaction = session.BeginTransaction();
            await using var first = locks ? await session.LockAsync(source, LockMode.WriteVsWrite) : null;
            await using var second = locks ? await session.LockAsync(target, LockMode.WriteVsWrite) : null;
            source.Balance -= amount;
            await session.StoreAsync(source);
            await Task.Yield();
            target.Balance += amount;
            await session.StoreAsync(target);
            await transaction.CommitAsync();
            return true;
        }
        catch (GloException exception)
            when (exception is LockException { IsDeadlock: true } || (exception is ConflictException && !locks))
        {
            await session.RefreshAsync(source);
            await session.RefreshAsync(target);
            return false;
        }
    }
}
