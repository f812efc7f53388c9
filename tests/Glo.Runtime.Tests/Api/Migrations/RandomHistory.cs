namespace Glo.Tests.Schema;

/// <summary>
/// Random migrations for the five releases, as each release would have them in its source: an old migration keeps the names by
/// which it reads, and writes to the members of the release that it is compiled in.
/// </summary>
internal sealed class RandomHistory(int seed)
{
    public static ObjCreator[] Creators { get; } =
    [
        Release0ObjCreator.Instance, Release1ObjCreator.Instance, Release2ObjCreator.Instance, Release3ObjCreator.Instance,
        Release4ObjCreator.Instance,
    ];

    public void Fill(GloSession session)
    {
        var random = new Random(seed);
        var wares = Enumerable.Range(0, 8).Select(key => new Release0.Ware
        {
            Key = key,
            Price = random.Next(100),
            Stock = random.Next(100),
            Rank = random.Next(100),
            Code = random.Next(100),
            Sizes = [new() { Width = 1, Depth = random.Next(9) }, new() { Width = 2, Depth = random.Next(9) }],
            Parts = [new() { Weight = random.Next(100) }, new() { Weight = random.Next(100) }],
            Spare = new() { Weight = random.Next(100) },
        }).ToList();
        wares.ForEach(ware => (ware.Twin, ware.Rival) = (random.Pick(wares), random.Pick(wares)));
        session.StoreAll([.. wares, new Release0.Label { Number = 1 }, new Release0.Label { Number = 2 }]);
    }

    public GloOptions OptionsOf(int release)
    {
        var options = new GloOptions();
        foreach (int number in Enumerable.Range(1, release))
        {
            options.Migrations.Add(release switch
            {
                1 => Write<Release1.Ware, Release1.Label>(number),
                2 => Write<Release2.Ware, Release2.Label>(number),
                3 => Write<Release3.Ware, Release3.Label>(number),
                _ => Write<Release4.Ware, Release4.Label>(number),
            });
        }

        return options;
    }

    private static long Get(object target, string member) => Convert.ToInt64(PropertyOf(target, member).GetValue(target), null);

    private static void Set(object target, string member, long value) => PropertyOf(target, member)
        .SetValue(target, Convert.ChangeType(value % 1000, PropertyOf(target, member).PropertyType, null));

    private static System.Collections.IList ListOf(object target, string member) =>
        (System.Collections.IList)PropertyOf(target, member).GetValue(target)!;

    private static System.Reflection.PropertyInfo PropertyOf(object target, string member) =>
        target.GetType().GetProperty(member) ?? target.GetType().GetProperty("Units")!;

    private Migration Write<TWare, TLabel>(int number)
        where TWare : class, new()
        where TLabel : class, new()
    {
        var random = new Random((seed * 10) + number);
        var migration = new Migration($"release-{number}");
        if (number == 3)
        {
            migration.Discard("Ware.Price").ForEach<TWare>((old, now) => Set(now, "Price", old.Get<long>("Price") + 1));
        }

        if (number == 4)
        {
            migration.Discard("Ware.Code", "Ware.Rival", "Ware.Spare", "Size.Depth").ForEach<TWare>(SumUp);
        }

        for (int step = 0; step < 4; step++)
        {
            AddStep<TWare, TLabel>(migration, number, random);
        }

        return migration;
    }

    /// <summary>Wares that migrations have made have none of these values, in whichever release.</summary>
    private static void SumUp(GenericObject old, object now)
    {
        if (old.Get<int>("Key") < 100)
        {
            long depths = old.GetList<GenericObject>("Sizes").Sum(size => size.Get<long>("Depth") * size.Get<long>("Width"));
            Set(now, "Total", old.Get<long>("Code") + depths + (old.Get<GenericObject?>("Rival")?.Get<long>("Rank") ?? 777));
        }
    }

    private static void AddStep<TWare, TLabel>(Migration migration, int number, Random random)
        where TWare : class, new()
        where TLabel : class, new()
    {
        string[] readable = ["Price", "Rank", number > 2 ? "Units" : "Stock", number > 1 ? "Bonus" : "Key"];
        var (source, target) = (random.Pick(readable), random.Pick(["Price", "Rank", "Stock", "Bonus"]));
        int operand = random.Next(1, 8);
        switch (random.Next(12))
        {
            case 0:
                migration.ForEach<TWare>((old, now) => Set(now, target, old.Get<long>(source) * operand));
                break;
            case 1:
                migration.ForEach<TWare>((_, now) => Set(now, target, Get(now, target) + operand));
                break;
            case 2:
                migration.ForEach<TWare>((old, now) => Set(now, target, old.Get<GenericObject?>("Twin")?.Get<long>(source) ?? 9));
                break;
            case 3:
                migration.Discard(random.Pick(["Ware.Rank", "Ware.Parts", "Ware.Twin", number > 1 ? "Ware.Bonus" : "Ware.Rank"]));
                break;
            case 4:
                migration.ForEach<TWare>((old, now, session) =>
                    session.DeleteAll(old.Get<int>("Key") == operand ? [now] : []));
                break;
            case 5:
                migration.ForEach("Label", (old, session) =>
                {
                    var ware = new TWare();
                    Set(ware, "Key", 100 + old.Get<int>("Number"));
                    Set(ware, target, operand);
                    session.Store(ware);
                });
                break;
            case 6:
                migration.ForEach<TWare>((old, now) => Remove(ListOf(now, "Parts"), old.Get<long>(source) % 2 == 0));
                break;
            case 7:
                migration.ForEach("Part", (old, session) =>
                {
                    var label = new TLabel();
                    Set(label, "Number", old.Get<long>("Weight"));
                    session.StoreAll(old.Get<long>("Weight") % 8 == operand ? [label] : []);
                });
                break;
            case 8:
                migration.ForEach<TLabel>((old, now) => Set(now, "Number", old.Get<long>("Number") + operand));
                break;
            case 9:
                migration.Discard("Label");
                break;
            case 10:
                migration.ForEach<TWare>((old, now) => Remove(ListOf(now, "Sizes"), old.Get<long>(source) % 3 == 0));
                break;
            default:
                migration.ForEach<TWare>((old, now) =>
                    Set(now, target, old.GetList<GenericObject>("Parts").Sum(part => part.Get<long>("Weight"))));
                break;
        }
    }

    private static void Remove(System.Collections.IList list, bool isWanted)
    {
        if (isWanted && list.Count > 0)
        {
            list.RemoveAt(0);
        }
    }
}
