namespace Glo.Benchmarks.Queries;

[Persistent(Schema = "Shop")]
internal sealed partial class Buyer
{
    public int Id { get; set; }

    [Indexed(Unique = true)] public required string Mail { get; set; }

    public required string Name { get; set; }

    public required string City { get; set; }
}

[Persistent(Schema = "Shop")]
internal sealed partial class Order
{
    public int Id { get; set; }

    public required Buyer Buyer { get; set; }

    public DateTime Placed { get; set; }

    public int Status { get; set; }

    public int Quantity { get; set; }

    public decimal Total { get; set; }

    public required string Note { get; set; }
}

/// <summary>Orders in the order of their dates, twenty for each buyer, and the work of an application on them.</summary>
internal static class Shop
{
    private const int OrdersPerBuyer = 20, Cities = 50, Lookups = 20_000;

    private const string Tables = """
        CREATE TABLE Buyer (Id INTEGER PRIMARY KEY, Mail TEXT NOT NULL UNIQUE, Name TEXT NOT NULL, City TEXT NOT NULL);
        CREATE TABLE "Order" (Id INTEGER PRIMARY KEY, BuyerId INTEGER NOT NULL, Placed INTEGER NOT NULL, Status INTEGER NOT NULL,
            Quantity INTEGER NOT NULL, Total REAL NOT NULL, Note TEXT NOT NULL);
        CREATE INDEX OrderBuyer ON "Order" (BuyerId);
        """;

    public static Dataset Of(int size)
    {
        var random = new Random(1);
        Buyer[] buyers = [.. Enumerable.Range(1, size / OrdersPerBuyer).Select(id => new Buyer
        {
            Id = id,
            Mail = $"{random.GetString("abcdefghijklmnopqrstuvwxyz", 8)}.{id}@example.org",
            Name = random.GetString("abcdefghij klmnopqrstuvwxyz", random.Next(8, 20)),
            City = $"City {random.Next(Cities)}",
        })];
        Order[] orders = [.. Enumerable.Range(1, size).Select(id => new Order
        {
            Id = id,
            Buyer = buyers[random.Next(buyers.Length)],
            Placed = new DateTime(2020, 1, 1).AddMinutes(id),
            Status = random.Next(5),
            Quantity = random.Next(1, 21),
            Total = random.Next(100, 100_000) / 100m,
            Note = random.GetString("abcdefghij klmnopqrstuvwxyz", random.Next(10, 40)),
        })];
        string[] mails =
            [.. Enumerable.Range(0, Lookups).Select(_ => new string(buyers[random.Next(buyers.Length)].Mail.AsSpan()))];
        return new Dataset(
            $"{size:N0} orders of {buyers.Length:N0} buyers", ShopObjCreator.Instance, [.. buyers, .. orders], Tables)
        {
            RowOf = obj => obj is Order o
                ? [o.Id, o.Buyer.Id, o.Placed.Ticks, o.Status, o.Quantity, o.Total, o.Note]
                : obj is Buyer b ? [b.Id, b.Mail, b.Name, b.City] : [],
            Works = [Request(mails), NewestFive(mails[..(Lookups / 4)]), .. Scans(), Update()],
        };
    }

    private static Work Request(string[] mails) => new("a request: open, find by mail, close", mails.Length)
    {
        OnGlo = database => mails.Sum(mail =>
        {
            using var session = database.OpenSession();
            return Checksum(session.All<Buyer>().FirstOrDefault(buyer => buyer.Mail == mail)!);
        }),
        OnEfCore = db => mails.Sum(mail =>
        {
            using var context = db.Rent();
            return Checksum(context.Set<Buyer>().FirstOrDefault(buyer => buyer.Mail == mail)!);
        }),
        OnSqlite = db =>
            mails.Sum(mail => Checksum(db.List("SELECT * FROM Buyer WHERE Mail = ?", row => BuyerOf(row, 0), mail)[0])),
    };

    private static Work NewestFive(string[] mails) => new("a buyer's newest five orders, by mail", mails.Length)
    {
        OnGlo = database =>
        {
            using var session = database.OpenSession();
            return mails.Sum(mail => session.All<Order>().AsUntracked().Where(order => order.Buyer.Mail == mail)
                .OrderByDescending(order => order.Placed).Take(5).ToList().Sum(Checksum));
        },
        OnEfCore = db => db.Run(source => mails.Sum(mail => source.Objects<Order>(order => order.Buyer)
            .Where(order => order.Buyer.Mail == mail).OrderByDescending(order => order.Placed).Take(5).ToList().Sum(Checksum))),
        OnSqlite = db => mails.Sum(mail => db.List(
            """SELECT o.*, b.* FROM "Order" o JOIN Buyer b ON b.Id = o.BuyerId WHERE b.Mail = ? ORDER BY o.Placed DESC LIMIT 5""",
            OrderOf, mail).Sum(Checksum)),
    };

    private static Work[] Scans() =>
    [
        Work.Report(
            "sum by an unindexed member of the buyer",
            source => Work.Cents(source.Query<Order>().Where(order => order.Buyer.City == "City 7").Sum(order => order.Total)),
            """SELECT sum(o.Total) FROM "Order" o JOIN Buyer b ON b.Id = o.BuyerId WHERE b.City = 'City 7'""",
            row => Work.Cents(row.Money(0))),
        Work.Report(
            "top ten by an unindexed member",
            source => source.Objects<Order>(order => order.Buyer).OrderByDescending(order => order.Total)
                .ThenBy(order => order.Id)
                .Take(10).ToList().Sum(Checksum),
            """
            SELECT o.*, b.* FROM (SELECT * FROM "Order" ORDER BY Total DESC, Id LIMIT 10) o JOIN Buyer b ON b.Id = o.BuyerId
            """,
            row => Checksum(OrderOf(row))),
        Work.Report(
            "one member of every object",
            source => source.Query<Order>().Select(order => order.Quantity).ToList().Sum(),
            """SELECT Quantity FROM "Order" """,
            row => row.Int(0)),
        Work.Report(
            "group and sum by a member",
            source => source.Query<Order>().GroupBy(order => order.Status)
                .Select(group => new { group.Key, Total = group.Sum(order => order.Total) }).ToList()
                .Sum(row => row.Key * Work.Cents(row.Total)),
            """SELECT Status, sum(Total) FROM "Order" GROUP BY Status""",
            row => row.Int(0) * Work.Cents(row.Money(1))),
        Work.Report(
            "group and sum through a reference",
            source => source.Query<Order>().GroupBy(order => order.Buyer.City)
                .Select(group => new { group.Key, Total = group.Sum(order => order.Total) }).ToList()
                .Sum(row => row.Key[^1] * Work.Cents(row.Total)),
            """SELECT b.City, sum(o.Total) FROM "Order" o JOIN Buyer b ON b.Id = o.BuyerId GROUP BY b.City""",
            row => row.Text(0)[^1] * Work.Cents(row.Money(1))),
        Work.Report(
            "count by two numbers",
            source => source.Query<Order>().Count(order => order.Quantity > 10 && order.Total < 500),
            """SELECT count(*) FROM "Order" WHERE Quantity > 10 AND Total < 500""",
            row => row.Int(0)),
        Work.Report(
            "count by a substring",
            source => source.Query<Order>().Count(order => order.Note.Contains("abc")),
            """SELECT count(*) FROM "Order" WHERE instr(Note, 'abc') > 0""",
            row => row.Int(0)),
    ];

    /// <summary>One order in twenty, on almost every page. It changes a member that no other work filters by.</summary>
    private static Work Update() => new("update by a condition", Operations: 1)
    {
        OnGlo = database =>
        {
            using var session = database.OpenSession();
            return session.All<Order>().Where(order => order.Quantity == 20)
                .ExecuteUpdate(set => set.SetProperty(order => order.Total, order => order.Total + 1));
        },
        OnEfCore = db =>
        {
            using var context = db.Rent();
            return Microsoft.EntityFrameworkCore.EntityFrameworkQueryableExtensions.ExecuteUpdate(
                context.Set<Order>().Where(order => order.Quantity == 20),
                set => set.SetProperty(order => order.Total, order => order.Total + 1));
        },
        OnSqlite = db => db.Change("""UPDATE "Order" SET Total = Total + 1 WHERE Quantity = 20"""),
    };

    private static long Checksum(Buyer buyer) => buyer.Id + buyer.Mail.Length + buyer.Name.Length + buyer.City.Length;

    private static long Checksum(Order order) => order.Id + (order.Placed.Ticks % 1001) + order.Status + order.Quantity
        + Work.Cents(order.Total) + order.Note.Length + Checksum(order.Buyer);

    private static Buyer BuyerOf(SqlRow row, int first) =>
        new() { Id = row.Int(first), Mail = row.Text(first + 1), Name = row.Text(first + 2), City = row.Text(first + 3) };

    private static Order OrderOf(SqlRow row) => new()
    {
        Id = row.Int(0),
        Placed = new DateTime(row.Long(2)),
        Status = row.Int(3),
        Quantity = row.Int(4),
        Total = row.Money(5),
        Note = row.Text(6),
        Buyer = BuyerOf(row, 7),
    };
}
