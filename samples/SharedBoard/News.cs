using System.Collections.Concurrent;

namespace SharedBoard;

/// <summary>Prints what anybody does to the board, as it happens.</summary>
internal sealed class News : IDisposable
{
    private readonly GloDatabase _db;
    private readonly GloSession _session;

    /// <summary>A deleted card can no longer be asked for its number.</summary>
    private readonly ConcurrentDictionary<ObjId, int> _numbers = [];

    public News(GloDatabase db, string name)
    {
        (_db, _session) = (db, db.OpenSession($"{name}'s news"));
        _ = _session.All<Card>().Watch(Tell);
        _ = _session.WatchLocks(change => Tell(change, name));
        _session.All<Card>().ToList().ForEach(card => _numbers[card.ObjId] = card.Number);
    }

    /// <summary>Closing the session ends its watches.</summary>
    public void Dispose() => _session.Dispose();

    private void Tell(ObjChange change) => Screen.Print(change.Kind switch
    {
        ChangeKind.Reload => "* Some changes were missed. Type list.",
        ChangeKind.Deleted => $"* Card {_numbers.GetValueOrDefault(change.ObjId)} is deleted.",
        _ => $"* {Load(change.ObjId)}",
    });

    private void Tell(LockChange change, string ownName)
    {
        if (change.Lock is { } held && held.Session != ownName && Load(held.ObjId) is { } card)
        {
            Screen.Print($"* {held.Session} {(change.Kind == ChangeKind.Added ? "takes" : "drops")} card {card.Number}.");
        }
    }

    /// <summary>Callbacks run on other threads, so each uses a session of its own.</summary>
    private Card? Load(ObjId id)
    {
        using var session = _db.OpenSession();
        var card = session.Get<Card>(id);
        _ = card is not null && _numbers.TryAdd(id, card.Number);
        return card;
    }
}
