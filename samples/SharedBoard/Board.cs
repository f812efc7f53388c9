namespace SharedBoard;

/// <summary>What one person does to the cards.</summary>
internal sealed class Board(GloDatabase db, string name) : IDisposable
{
    public const string Help = "Commands: list, add TEXT, take N, text N TEXT, done N, drop N, delete N, quit";

    private readonly GloSession _session = db.OpenSession(name);
    private readonly Dictionary<int, GloLock> _taken = [];

    private UniqueIndex<Card, int> Cards => _session.All<Card>().ByNumber;

    public void Show()
    {
        var holders = db.GetLocks().Where(held => held.IsExplicit)
            .ToLookup(held => held.ObjId, held => $"  (taken by {held.Session})");
        foreach (var card in Cards)
        {
            Screen.Print($"{card}{holders[card.ObjId].FirstOrDefault()}");
        }
    }

    public void Run(string line)
    {
        try
        {
            switch (line.Split(' ', 2, StringSplitOptions.TrimEntries))
            {
                case ["list"]:
                    Show();
                    break;
                case ["add", var text]:
                    _session.Store(new Card { Number = (Cards.LastOrDefault()?.Number ?? 0) + 1, Text = text });
                    break;
                case [var verb, var rest] when int.TryParse(rest.Split(' ')[0], out int number):
                    Change(verb, number, rest.Split(' ', 2).ElementAtOrDefault(1));
                    break;
                default:
                    Screen.Print(Help);
                    break;
            }
        }
        catch (GloException exception) when (exception is not ConnectionException)
        {
            Screen.Print(exception.Message);
        }
    }

    public void Dispose() => _session.Dispose();

    private void Change(string verb, int number, string? text)
    {
        if (Cards.Find(number) is not { } card)
        {
            Screen.Print($"There is no card {number}.");
            return;
        }

        // The lock also brings the card up to date, so the edit below cannot conflict.
        using var editing = _taken.ContainsKey(number) || verb == "take" ? null : _session.TryLock(card, LockMode.WriteVsWrite);
        if (verb == "take" && !_taken.ContainsKey(number) && _session.TryLock(card, LockMode.WriteVsWrite) is { } taken)
        {
            _taken[number] = taken;
        }

        if (editing is null && !_taken.ContainsKey(number))
        {
            Screen.Print($"Card {number} is taken by {db.GetLocks().FirstOrDefault(held => held.ObjId == card.ObjId)?.Session}.");
        }
        else
        {
            Apply(verb, card, text);
        }
    }

    private void Apply(string verb, Card card, string? text)
    {
        switch (verb, text)
        {
            case ("text", not null) or ("done", null):
                (card.Text, card.IsDone) = (text ?? card.Text, card.IsDone || text is null);
                _session.Store(card);
                break;
            case ("drop" or "delete", null):
                _ = verb == "delete" && _session.Delete(card);
                _taken.Remove(card.Number, out var taken);
                taken?.Dispose();
                break;
            case not ("take", null):
                Screen.Print(Help);
                break;
        }
    }
}
