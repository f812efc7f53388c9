namespace Glo.Benchmarks.Queries;

[Persistent(Schema = "Sales")]
internal sealed partial class Genre
{
    public int Id { get; set; }

    public required string Name { get; set; }
}

[Persistent(Schema = "Sales")]
internal sealed partial class Artist
{
    public int Id { get; set; }

    public required string Name { get; set; }
}

[Persistent(Schema = "Sales")]
internal sealed partial class Album
{
    public int Id { get; set; }

    public required string Title { get; set; }

    public required Artist Artist { get; set; }
}

[Persistent(Schema = "Sales")]
internal sealed partial class Track
{
    public int Id { get; set; }

    public required string Name { get; set; }

    public required Album Album { get; set; }

    public required Genre Genre { get; set; }

    public int Milliseconds { get; set; }
}

[Persistent(Schema = "Sales")]
internal sealed partial class Customer
{
    public int Id { get; set; }

    public required string Name { get; set; }

    public required string Country { get; set; }
}

[Persistent(Schema = "Sales")]
internal sealed partial class Invoice
{
    public int Id { get; set; }

    public required Customer Customer { get; set; }

    public DateTime Date { get; set; }

    public decimal Total { get; set; }
}

[Persistent(Schema = "Sales")]
internal sealed partial class InvoiceLine
{
    public int Id { get; set; }

    public required Invoice Invoice { get; set; }

    public required Track Track { get; set; }

    public decimal UnitPrice { get; set; }

    public int Quantity { get; set; }
}
