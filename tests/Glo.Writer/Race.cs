namespace Glo.Writer;

/// <summary>
/// Stores that race with those of other processes for the same purses, keys and targets. The first release compiles this too.
/// </summary>
public static class Race
{
    /// <summary>Returns the receipt of its transfer, if that was committed.</summary>
    public static ObjId? Step(GloDatabase database)
    {
        using var session = database.OpenSession();
        string moment = $"{Environment.TickCount64 / 20}", target = $"target {moment}";
        Attempt(() => session.Store(new Entry { Key = moment, Text = "" }));
        Attempt(() =>
        {
            if (session.All<Entry>().ByKey.Find(target) is not { } entry)
            {
                session.Store(new Entry { Key = target, Text = "" });
            }
            else if (Random.Shared.Next(2) == 0)
            {
                session.Delete(entry);
            }
            else
            {
                session.Store(new Bookmark { Entry = entry });
            }
        });

        var purses = session.All<Purse>().ToList().Shuffle().Take(2).ToList();
        var receipt = new Receipt { From = purses[0].ObjId, To = purses[1].ObjId, Amount = Random.Shared.Next(1, 50) };
        (purses[0].Balance, purses[1].Balance) = (purses[0].Balance - receipt.Amount, purses[1].Balance + receipt.Amount);
        return Attempt(() => session.StoreAll([.. purses, receipt])) ? receipt.ObjId : null;
    }

    private static bool Attempt(Action write)
    {
        try
        {
            write();
            return true;
        }
        catch (GloException exception) when (exception is ConflictException or LockException or UniqueViolationException
            or ObjectDeletedException or ReferencedObjectException)
        {
            return false;
        }
    }
}

[Persistent]
public partial class Bookmark
{
    public required Entry Entry { get; init; }
}
