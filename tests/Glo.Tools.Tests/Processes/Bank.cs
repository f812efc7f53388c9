using Glo.Writer;

namespace Glo.Tests.Processes;

/// <summary>Purses between which processes move money, with a receipt for each transfer.</summary>
internal static class Bank
{
    private const int Purses = 6, Opening = 1000;

    public static void Open(GloDatabase database)
    {
        using var session = database.OpenSession();
        session.StoreAll(Enumerable.Range(0, Purses).Select(_ => new Purse { Balance = Opening }));
    }

    /// <summary>Holds up the movers until one has a lock, kills that one, and sees the others go on.</summary>
    public static void KillOneWithinATransaction(GloDatabase database, List<Running> movers)
    {
        using var session = database.OpenSession();
        Running? victim = null;
        Eventually.Holds(() =>
        {
            using var held = session.Lock(session.All<Purse>().First(), LockMode.ReadVsWrite);
            SpinWait.SpinUntil(() => (victim = movers.Find(Holds)) is not null, millisecondsTimeout: 200);
            victim?.Kill();
            return victim is not null;
        });

        Eventually.Holds(() => !Holds(victim!));
        movers.FindAll(mover => mover != victim).ForEach(mover => mover.AwaitMore(40));

        bool Holds(Running mover) => database.GetLocks().Any(info => info.Session == $"writer {mover.Id}");
    }

    /// <summary>Every acknowledged transfer is there, and the receipts account for every balance.</summary>
    public static void AssertBalanced(GloDatabase database, IEnumerable<Running> movers, params IEnumerable<ObjId> own)
    {
        List<ObjId> acknowledged = [.. movers.SelectMany(mover => mover.Output).Select(ObjId.Parse), .. own];
        using var session = database.OpenSession();
        using (var snapshot = session.BeginSnapshot())
        {
            var (purses, receipts) = (snapshot.All<Purse>().ToList(), snapshot.All<Receipt>().ToList());
            Assert.That(acknowledged.Except(receipts.Select(receipt => receipt.ObjId)), Is.Empty);
            Assert.That(purses.Sum(purse => purse.Balance), Is.EqualTo(Purses * Opening));
            Assert.That(purses.Select(purse => purse.Balance), Is.EqualTo(purses.Select(purse =>
                Opening + receipts.Sum(
                    receipt => receipt.To == purse.ObjId ? receipt.Amount : receipt.From == purse.ObjId ? -receipt.Amount : 0))));
        }

        database.Check();
    }
}
