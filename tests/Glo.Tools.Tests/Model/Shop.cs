namespace Glo.Tests;

internal enum Size
{
    Small,
    Large,
}

[Persistent]
internal sealed partial class Maker
{
    [Indexed(Unique = true, IgnoreCase = true)] public required string Name { get; set; }

    public Maker? Parent { get; set; }

    public Blob? Logo { get; set; }
}

[Embedded]
internal sealed partial record Shelf(string? Room, int Number);

[Persistent]
internal partial class Product
{
    [Indexed] public required string Name { get; set; }

    public decimal UnitPrice { get; set; }

    public int Stock { get; set; } = 7;

    public DateOnly? Released { get; set; }

    public DateTime? Seen { get; set; }

    public DateTimeOffset? Ordered { get; set; }

    public bool IsSold { get; set; }

    public Size Size { get; set; }

    public string? Note { get; set; }

    public Maker? Maker { get; set; }

    public Shelf? Shelf { get; set; }

    public string[] Tags { get; set; } = [];
}

[Persistent]
internal sealed partial class Kit : Product
{
    [Dependent] public List<Product> Parts { get; } = [];

    public OnDemandList<Product>? Extras { get; set; } = [];

    public OnDemandSet<Maker> Sellers { get; } = [];

    public OnDemand<Kit> Next { get; set; }

    public List<Blob?> Manuals { get; } = [];

    public CursorList<int> Steps { get; set; } = [];
}
