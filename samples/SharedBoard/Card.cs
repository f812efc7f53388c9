namespace SharedBoard;

[Persistent]
public sealed partial class Card
{
    [Indexed(Unique = true)] public int Number { get; init; }

    public required string Text { get; set; }

    public bool IsDone { get; set; }

    public override string ToString() => $"{Number}. [{(IsDone ? 'x' : ' ')}] {Text}";
}
