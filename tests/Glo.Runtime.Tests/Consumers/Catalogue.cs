namespace Glo.Tests.Consumers;

public enum Shelf
{
    Top,
    Bottom,
}

[Persistent(Schema = "Catalogue")]
public sealed partial class Brand
{
    public int Id { get; set; }

    public string Name { get; set; } = "";
}

[Persistent(Schema = "Catalogue")]
public sealed partial class Product
{
    [Indexed(Unique = true)] public int Id { get; set; }

    [Indexed] public string? Name { get; set; }

    public decimal Price { get; set; }

    public int? Stock { get; set; }

    public Shelf Shelf { get; set; }

    public DateTimeOffset Added { get; set; }

    public DateTime Checked { get; set; }

    public List<string> Tags { get; set; } = [];

    public Brand? Brand { get; set; }

#pragma warning disable CA1822 // The generator declares it.
    partial void OnLoaded() => Catalogue.NoteLoad();
#pragma warning restore CA1822
}

/// <summary>A database of products that counts how many are built. Tests that use it run one at a time.</summary>
internal sealed class Catalogue : IDisposable
{
    private static int _loads;
    private readonly TempFolder _folder = new();

    public Catalogue()
    {
        Brand[] brands = [new() { Id = 1, Name = "Acme" }, new() { Id = 2, Name = "Zenith" }];
        Products = [.. Enumerable.Range(1, 300).Select(i => new Product
        {
            Id = i,
            Name = i % 50 == 0 ? null : $"Item {i * 7 % 300:D3}",
            Price = i % 40 * 1.25m,
            Stock = i % 7 == 0 ? null : i % 9,
            Shelf = (Shelf)(i % 2),
            Added = new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero).AddDays(5 * i),
            Checked = new DateTime(2024, 1, 1, 0, 0, 0, DateTimeKind.Utc).AddDays(i),
            Tags = i % 3 == 0 ? ["sale", $"t{i % 5}"] : [],
            Brand = i % 11 == 0 ? null : brands[i % 2],
        })];
        Database = GloDatabase.Open(_folder.Path, CatalogueObjCreator.Instance);
        Database.OpenSession().StoreAll(Products);
        TakeLoads();
    }

    public GloDatabase Database { get; }

    public List<Product> Products { get; }

    public static void NoteLoad() => Interlocked.Increment(ref _loads);

    /// <summary>How many products were built since the last call.</summary>
    public static int TakeLoads() => Interlocked.Exchange(ref _loads, 0);

    public void Dispose()
    {
        Database.Dispose();
        _folder.Dispose();
    }
}
