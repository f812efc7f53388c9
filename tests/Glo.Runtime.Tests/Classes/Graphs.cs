namespace Glo.Tests;

[Persistent]
internal sealed partial class Link
{
    public int Number { get; set; }

    public Link? Next { get; set; }
}

[Persistent]
internal sealed partial class Segment
{
    [Dependent] public Segment? Next { get; set; }
}

[Persistent]
[CompositeIndex("Seat", nameof(Row), nameof(Number), Unique = true)]
internal sealed partial record Ticket(string? Row, int Number, string Holder = "");

/// <summary>Its hash code depends on a member, so a set of them can only be filled once they are loaded.</summary>
[Persistent]
internal sealed partial class Town
{
    public required string Name { get; set; }

    public HashSet<Town> Neighbours { get; } = [];

    public Dictionary<Town, int> Distances { get; } = [];

    [Transient] public int NeighboursWhenLoaded { get; private set; } = -1;

    public override bool Equals(object? obj) => obj is Town other && other.Name == Name;

    public override int GetHashCode() => Name.GetHashCode(StringComparison.Ordinal);

    partial void OnLoaded() => NeighboursWhenLoaded = Neighbours.Count;
}

[Persistent]
internal sealed partial class Account
{
    public long Balance { get; set; }
}
