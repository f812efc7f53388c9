namespace Glo.Benchmarks.Queries;

/// <summary>Five reports on the sales tables of the Chinook database, filled with generated rows.</summary>
internal static class Chinook
{
    private const int LinesPerInvoice = 5, Genres = 25, Countries = 24;

    private const string Tables = """
        CREATE TABLE Genre (Id INTEGER PRIMARY KEY, Name TEXT NOT NULL);
        CREATE TABLE Artist (Id INTEGER PRIMARY KEY, Name TEXT NOT NULL);
        CREATE TABLE Album (Id INTEGER PRIMARY KEY, Title TEXT NOT NULL, ArtistId INTEGER NOT NULL);
        CREATE TABLE Track (Id INTEGER PRIMARY KEY, Name TEXT NOT NULL, AlbumId INTEGER NOT NULL, GenreId INTEGER NOT NULL,
            Milliseconds INTEGER NOT NULL);
        CREATE TABLE Customer (Id INTEGER PRIMARY KEY, Name TEXT NOT NULL, Country TEXT NOT NULL);
        CREATE TABLE Invoice (Id INTEGER PRIMARY KEY, CustomerId INTEGER NOT NULL, Date TEXT NOT NULL, Total REAL NOT NULL);
        CREATE TABLE InvoiceLine (Id INTEGER PRIMARY KEY, InvoiceId INTEGER NOT NULL, TrackId INTEGER NOT NULL,
            UnitPrice REAL NOT NULL, Quantity INTEGER NOT NULL);
        CREATE INDEX AlbumArtist ON Album (ArtistId);
        CREATE INDEX TrackAlbum ON Track (AlbumId);
        CREATE INDEX TrackGenre ON Track (GenreId);
        CREATE INDEX InvoiceCustomer ON Invoice (CustomerId);
        CREATE INDEX LineInvoice ON InvoiceLine (InvoiceId);
        CREATE INDEX LineTrack ON InvoiceLine (TrackId);
        """;

    public static Dataset Of(int lines) =>
        new($"Chinook's tables with {lines:N0} invoice lines", SalesObjCreator.Instance, Generate(lines), Tables)
        {
            RowOf = RowOf,
            Works = [RevenueByCountry(), RevenueByGenre(), BestArtists(), RevenueByMonth(), UnsoldTracks()],
        };

    private static object[] Generate(int size)
    {
        var random = new Random(1);
        var genres = Many(Genres, id => new Genre { Id = id, Name = Name(id) });
        var artists = Many(size / 200, id => new Artist { Id = id, Name = Name(id) });
        var albums = Many(size / 100, id => new Album { Id = id, Title = Name(id), Artist = Any(artists) });
        var tracks = Many(size / 10, id => new Track
        {
            Id = id,
            Name = Name(id),
            Album = Any(albums),
            Genre = Any(genres),
            Milliseconds = random.Next(60_000, 600_000),
        });
        var customers = Many(size / 50, id => new Customer { Id = id, Name = Name(id), Country = $"Land {id % Countries}" });
        var invoices = Many(size / LinesPerInvoice, id =>
            new Invoice { Id = id, Customer = Any(customers), Date = new DateTime(2021, 1, 1).AddDays(random.Next(1826)) });

        // Tracks with low numbers sell best, and some never do.
        var lines = Many(size, id => new InvoiceLine
        {
            Id = id,
            Invoice = invoices[(id - 1) / LinesPerInvoice],
            Track = tracks[random.Next(random.Next(tracks.Length))],
            UnitPrice = random.Next(4) == 0 ? 1.99m : 0.99m,
            Quantity = random.Next(1, 4),
        });
        Array.ForEach(lines, line => line.Invoice.Total += line.UnitPrice * line.Quantity);
        return [.. genres, .. artists, .. albums, .. tracks, .. customers, .. invoices, .. lines];

        string Name(int id) => $"{random.GetString("abcdefghij klmnopqrstuvwxyz", random.Next(6, 16))} {id}";

        T Any<T>(T[] all) => all[random.Next(all.Length)];

        static T[] Many<T>(int count, Func<int, T> make) => [.. Enumerable.Range(1, count).Select(make)];
    }

    private static object[] RowOf(object obj) => obj switch
    {
        Genre genre => [genre.Id, genre.Name],
        Artist artist => [artist.Id, artist.Name],
        Album album => [album.Id, album.Title, album.Artist.Id],
        Track track => [track.Id, track.Name, track.Album.Id, track.Genre.Id, track.Milliseconds],
        Customer customer => [customer.Id, customer.Name, customer.Country],
        Invoice invoice =>
            [invoice.Id, invoice.Customer.Id, FormattableString.Invariant($"{invoice.Date:yyyy-MM-dd HH:mm:ss}"), invoice.Total],
        InvoiceLine line => [line.Id, line.Invoice.Id, line.Track.Id, line.UnitPrice, line.Quantity],
        _ => [],
    };

    private static long Checksum(string key, decimal total) => (key.Length + key[^1]) * Work.Cents(total);

    private static Work RevenueByCountry() => Work.Report(
        "the ten countries with most revenue in a year",
        source => source.Query<Invoice>().Where(invoice => invoice.Date.Year == 2025).GroupBy(invoice => invoice.Customer.Country)
            .Select(group => new { group.Key, Total = group.Sum(invoice => invoice.Total) })
            .OrderByDescending(row => row.Total).Take(10).ToList().Sum(row => Checksum(row.Key, row.Total)),
        """
        SELECT c.Country, sum(i.Total) FROM Invoice i JOIN Customer c ON c.Id = i.CustomerId
        WHERE i.Date >= '2025-' AND i.Date < '2026-' GROUP BY c.Country ORDER BY 2 DESC LIMIT 10
        """,
        row => Checksum(row.Text(0), row.Money(1)));

    private static Work RevenueByGenre() => Work.Report(
        "revenue by genre",
        source => source.Query<InvoiceLine>().GroupBy(line => line.Track.Genre.Name)
            .Select(group => new { group.Key, Total = group.Sum(line => line.UnitPrice * line.Quantity) }).ToList()
            .Sum(row => Checksum(row.Key, row.Total)),
        """
        SELECT g.Name, sum(l.UnitPrice * l.Quantity) FROM InvoiceLine l JOIN Track t ON t.Id = l.TrackId
        JOIN Genre g ON g.Id = t.GenreId GROUP BY g.Name
        """,
        row => Checksum(row.Text(0), row.Money(1)));

    private static Work BestArtists() => Work.Report(
        "the ten artists who sell most",
        source => source.Query<InvoiceLine>().GroupBy(line => line.Track.Album.Artist.Name)
            .Select(group => new { group.Key, Sold = group.Sum(line => line.Quantity) })
            .OrderByDescending(row => row.Sold).ThenBy(row => row.Key).Take(10).ToList().Sum(row => Checksum(row.Key, row.Sold)),
        """
        SELECT r.Name, sum(l.Quantity) FROM InvoiceLine l JOIN Track t ON t.Id = l.TrackId JOIN Album a ON a.Id = t.AlbumId
        JOIN Artist r ON r.Id = a.ArtistId GROUP BY r.Name ORDER BY 2 DESC, 1 LIMIT 10
        """,
        row => Checksum(row.Text(0), row.Int(1)));

    private static Work RevenueByMonth() => Work.Report(
        "invoices and revenue by month",
        source => source.Query<Invoice>().GroupBy(invoice => new { invoice.Date.Year, invoice.Date.Month })
            .Select(group => new { group.Key.Month, Count = group.Count(), Total = group.Sum(invoice => invoice.Total) }).ToList()
            .Sum(row => row.Month * (row.Count + Work.Cents(row.Total))),
        "SELECT substr(Date, 6, 2), count(*), sum(Total) FROM Invoice GROUP BY substr(Date, 1, 7)",
        row => row.Int(0) * (row.Int(1) + Work.Cents(row.Money(2))));

    private static Work UnsoldTracks() => Work.Report(
        "the tracks that were never sold",
        source =>
        {
            var lines = source.Query<InvoiceLine>();
            return source.Query<Track>().Where(track => !lines.Any(line => line.Track == track)).Select(track => track.Name)
                .ToList().Sum(name => name.Length);
        },
        "SELECT Name FROM Track t WHERE NOT EXISTS (SELECT 1 FROM InvoiceLine l WHERE l.TrackId = t.Id)",
        row => row.Text(0).Length);
}
