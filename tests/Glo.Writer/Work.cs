namespace Glo.Writer;

/// <summary>Each step prints what it has done once its commit has returned.</summary>
public static class Work
{
    public static void AddBatch(GloSession session)
    {
        var head = session.All<Head>().SingleOrDefault() ?? new Head();
        using var transaction = session.BeginTransaction();
        head.LastBatch++;
        session.Store(head);
        session.StoreAll(Entry.BatchOf(head.LastBatch));
        session.DeleteAll(session.All<Entry>().ByBatch.EqualTo(head.LastBatch - Entry.BatchesKept));
        transaction.Commit();
        Console.WriteLine(head.LastBatch);
    }

    public static void Transfer(GloSession session)
    {
        var purses = session.All<Purse>().AsUntracked().ToList().Shuffle().Take(2).ToList();
        var receipt = new Receipt { From = purses[0].ObjId, To = purses[1].ObjId, Amount = Random.Shared.Next(1, 50) };
        try
        {
            using var transaction = session.BeginTransaction();
            (purses[0].Balance, purses[1].Balance) = (purses[0].Balance - receipt.Amount, purses[1].Balance + receipt.Amount);
            purses.ForEach(purse => session.Store(purse));
            session.Store(receipt);
            transaction.Commit();
            Console.WriteLine(receipt.ObjId);
        }
        catch (GloException exception) when (exception is ConflictException or LockException or ConnectionException)
        {
            // The next step reads again.
        }
    }
}

[Persistent]
public partial class Purse
{
    public long Balance { get; set; }
}

[Persistent]
public partial class Receipt
{
    public ObjId From { get; init; }

    public ObjId To { get; init; }

    public int Amount { get; init; }
}
