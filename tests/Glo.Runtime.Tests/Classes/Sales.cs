namespace Glo.Tests;

[Flags]
internal enum Traits : byte
{
    None = 0,
    Gift = 1,
    Rush = 2,
    Paid = 4,
}

/// <summary>What the differential test of reports queries. It is stored twice: with indexes and without.</summary>
internal interface ISale
{
    int Serial { get; set; }

    int Number { get; set; }

    long? Bonus { get; set; }

    decimal Price { get; set; }

    double Ratio { get; set; }

    DateTime When { get; set; }

    DateOnly Day { get; set; }

    DateTimeOffset Moment { get; set; }

    string Name { get; set; }

    string Code { get; set; }

    string? Note { get; set; }

    Traits Traits { get; set; }

    List<Portion> Portions { get; set; }

    Dictionary<string, int> Stock { get; set; }

    Seller Seller { get; set; }

    Seller? Helper { get; set; }

    List<Seller> Witnesses { get; set; }

    decimal Total { get; }
}

[Embedded]
internal sealed partial record Portion(string Label, short Count, decimal Price)
{
    public decimal Amount => Count * Price;
}

[Persistent]
internal sealed partial class Seller
{
    [Indexed(Unique = true)] public string Name { get; set; } = "";

    public string Region { get; set; } = "";

    [Indexed] public int Rank { get; set; }

    public Seller? Boss { get; set; }

    public bool IsSenior => Rank > 2 && Region != "";
}

[Persistent]
internal sealed partial class PlainSale : ISale
{
    public int Serial { get; set; }

    public int Number { get; set; }

    public long? Bonus { get; set; }

    public decimal Price { get; set; }

    public double Ratio { get; set; }

    public DateTime When { get; set; }

    public DateOnly Day { get; set; }

    public DateTimeOffset Moment { get; set; }

    public string Name { get; set; } = "";

    public string Code { get; set; } = "";

    public string? Note { get; set; }

    public Traits Traits { get; set; }

    public List<Portion> Portions { get; set; } = [];

    public Dictionary<string, int> Stock { get; set; } = [];

    public Seller Seller { get; set; } = null!;

    public Seller? Helper { get; set; }

    public List<Seller> Witnesses { get; set; } = [];

    public decimal Total => (Price * Number) + Portions.Sum(portion => portion.Amount);
}

[Persistent]
[CompositeIndex("SellerWhen", nameof(Seller), nameof(When))]
internal sealed partial class IndexedSale : ISale
{
    [Indexed(Unique = true)] public int Serial { get; set; }

    [Indexed] public int Number { get; set; }

    [Indexed] public long? Bonus { get; set; }

    [Indexed] public decimal Price { get; set; }

    public double Ratio { get; set; }

    [Indexed] public DateTime When { get; set; }

    [Indexed] public DateOnly Day { get; set; }

    [Indexed] public DateTimeOffset Moment { get; set; }

    [Indexed] public string Name { get; set; } = "";

    [Indexed(IgnoreCase = true)] public string Code { get; set; } = "";

    public string? Note { get; set; }

    public Traits Traits { get; set; }

    public List<Portion> Portions { get; set; } = [];

    public Dictionary<string, int> Stock { get; set; } = [];

    public Seller Seller { get; set; } = null!;

    public Seller? Helper { get; set; }

    public List<Seller> Witnesses { get; set; } = [];

    public decimal Total => (Price * Number) + Portions.Sum(portion => portion.Amount);
}
