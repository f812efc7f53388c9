namespace Glo.Tests;

/// <summary>What the differential test queries. It is stored twice: with indexes and without.</summary>
internal interface IItem
{
    ObjId ObjId { get; }

    int Serial { get; set; }

    int Number { get; set; }

    long? Maybe { get; set; }

    double Ratio { get; set; }

    decimal Price { get; set; }

    DateTime When { get; set; }

    string? Name { get; set; }

    string? Code { get; set; }

    Colour Colour { get; set; }

    bool Flag { get; set; }

    List<string?> Tags { get; set; }

    Address? Address { get; set; }

    Animal? Pet { get; set; }

    Vehicle? Ride { get; set; }

    OnDemand<Vehicle> Spare { get; set; }

    List<Vehicle> Convoy { get; set; }

    HashSet<string?> Labels { get; set; }

    List<ReturnFare> Fares { get; set; }

    Guid Key { get; set; }

    DateTimeOffset Moment { get; set; }

    float Weight { get; set; }
}

[Embedded]
internal sealed partial record Address(string? City, List<Point> Corners);

[Persistent]
internal sealed partial class PlainItem : IItem
{
    public int Serial { get; set; }

    public int Number { get; set; }

    public long? Maybe { get; set; }

    public double Ratio { get; set; }

    public decimal Price { get; set; }

    public DateTime When { get; set; }

    public string? Name { get; set; }

    public string? Code { get; set; }

    public Colour Colour { get; set; }

    public bool Flag { get; set; }

    public List<string?> Tags { get; set; } = [];

    public Address? Address { get; set; }

    public Animal? Pet { get; set; }

    public Vehicle? Ride { get; set; }

    public OnDemand<Vehicle> Spare { get; set; }

    public List<Vehicle> Convoy { get; set; } = [];

    public HashSet<string?> Labels { get; set; } = [];

    public List<ReturnFare> Fares { get; set; } = [];

    public Guid Key { get; set; }

    public DateTimeOffset Moment { get; set; }

    public float Weight { get; set; }
}

[Persistent]
[CompositeIndex("NumberName", nameof(Number), nameof(Name))]
[CompositeIndex("ColourTags", nameof(Colour), nameof(Tags))]
[CompositeIndex("City", "Address.City")]
[CompositeIndex("CornerX", "Address.Corners.X")]
internal sealed partial class IndexedItem : IItem
{
    [Indexed(Unique = true)] public int Serial { get; set; }

    [Indexed] public int Number { get; set; }

    [Indexed] public long? Maybe { get; set; }

    [Indexed] public double Ratio { get; set; }

    [Indexed] public decimal Price { get; set; }

    [Indexed] public DateTime When { get; set; }

    [Indexed] public string? Name { get; set; }

    [Indexed(IgnoreCase = true)] public string? Code { get; set; }

    public Colour Colour { get; set; }

    [Indexed] public bool Flag { get; set; }

    [Indexed] public List<string?> Tags { get; set; } = [];

    public Address? Address { get; set; }

    public Animal? Pet { get; set; }

    public Vehicle? Ride { get; set; }

    public OnDemand<Vehicle> Spare { get; set; }

    public List<Vehicle> Convoy { get; set; } = [];

    [Indexed] public HashSet<string?> Labels { get; set; } = [];

    public List<ReturnFare> Fares { get; set; } = [];

    [Indexed] public Guid Key { get; set; }

    [Indexed] public DateTimeOffset Moment { get; set; }

    public float Weight { get; set; }
}

[Persistent]
internal sealed partial class Page(string title)
{
    private readonly List<string> _words = [];

    public string Title => title;

    public IReadOnlyList<string> Words => _words;

    public string Shouted { get => field.ToUpperInvariant(); set; } = "";

    public int Order { get; set; }

    public float Weight { get; set; }

    [Indexed, Converter(typeof(UriConverter))] public Uri? Home { get; set; }

    [Transient] public int Visits { get; set; }

    public Page With(params string[] words)
    {
        _words.AddRange(words);
        return this;
    }
}

[Persistent]
internal sealed partial class Document
{
    public string Title { get; set; } = "";

    public Blob? Body { get; set; }

    public List<Blob> Attachments { get; } = [];

    [OnDelete(DeleteRule.SetNull)] public CursorList<Town> Route { get; set; } = [];
}
