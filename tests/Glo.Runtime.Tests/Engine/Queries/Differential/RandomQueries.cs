using System.Linq.Expressions;

namespace Glo.Tests.Queries;

/// <summary>Random values and random conditions on them, each as a lambda and, where there is one, as OQL.</summary>
internal sealed class RandomQueries(Random random, Cast cast)
{
    private static readonly string Long = new('k', 5000);

    private static readonly string?[] Texts =
        [null, "", "a", "A", "ab", "aB", "b", "i", "I", "ı", "İ", "ß", "ss", "ä", "Ä", "a*", "😀", "😀x", "\uFFFD", "𐐨", "𐐀", Long,
            Long + "a", Long + "B"];

    private static readonly double[] Ratios =
        [double.NaN, double.NegativeInfinity, -1.5, -0.0, 0.0, 0.1, 2, double.PositiveInfinity];
    private static readonly decimal[] Prices = [decimal.MinValue / 1000, -1.50m, -0.01m, 0m, 1.5m, 1.50m, 2m, 1e-28m];

    private static readonly Guid[] Keys =
        [Guid.Empty, Guid.AllBitsSet, new(1, 0, 0, new byte[8]), new(256, 0, 0, new byte[8]), new(-1, -1, 1, new byte[8])];

    public void Fill(IItem item)
    {
        (item.Number, item.Maybe, item.Ratio, item.Price, item.When) =
            (Number(), Maybe(), random.Pick(Ratios), random.Pick(Prices), When());
        (item.Name, item.Code, item.Colour, item.Flag) =
            (Text(), Text(), random.Pick([Colour.Red, Colour.Green]), random.Next(2) == 0);
        item.Tags = [.. Enumerable.Range(0, random.Next(4)).Select(_ => Text())];
        item.Address = random.Next(4) == 0
            ? null
            : new Address(Text(), [.. Enumerable.Range(0, random.Next(3)).Select(_ => new Point(Number(), Number()))]);
        item.Pet = random.Next(4) == 0 ? null : random.Pick(cast.Pets);
        item.Ride = random.Next(6) == 0 ? null : random.Pick(cast.Rides);
        item.Spare = random.Next(2) == 0 ? null : random.Pick(cast.Rides);
        item.Convoy = [.. cast.Rides.Where(_ => random.Next(4) == 0)];
        item.Labels = new HashSet<string?>(
            [Text(), Text()], random.Pick<StringComparer?>([null, StringComparer.Ordinal, StringComparer.OrdinalIgnoreCase]));
        item.Fares = [.. Enumerable.Range(0, random.Next(3)).Select(_ => new ReturnFare { Cents = Number() })];
        (item.Key, item.Moment, item.Weight) = (random.Pick(Keys), Moment(), (float)random.Pick(Ratios));
    }

    public Test<T> Condition<T>(int depth = 0)
        where T : class, IItem
    {
        if (depth > 1 || random.Next(2) == 0)
        {
            return random.Pick(Leaves<T>());
        }

        var (left, right) = (Condition<T>(depth + 1), Condition<T>(depth + 1));
        return random.Next(5) switch { 0 => left.Not(), 1 => left.Join(right, isAnd: false), _ => left.Join(right, isAnd: true) };
    }

    /// <summary>Applies the same random order to a selection and to a list.</summary>
    public (Selection<T> Selection, IEnumerable<T> Expected) Order<T>(
        Selection<T> selection, IEnumerable<T> expected, bool refines = false)
        where T : class, IItem
    {
        return random.Next(15) switch
        {
            0 or 1 => By(item => item.Number),
            2 => By(item => item.Maybe),
            3 => By(item => item.Ratio),
            4 => By(item => item.Price),
            5 => By(item => item.When),
            6 or 7 => By(item => item.Name, StringComparer.Ordinal),
            8 => By(item => item.Code, StringComparer.OrdinalIgnoreCase),
            9 => By(item => item.Key),
            10 => By(item => item.Moment),
            11 => By(item => item.Ride),
            12 => By(item => (int?)item.Ride!.Speed, inMemory: item => item.Ride?.Speed),
            13 => By(item => (int?)((Dog)item.Pet!).Age, inMemory: item => (item.Pet as Dog)?.Age),
            _ => By(item => item.Flag),
        };

        (Selection<T>, IEnumerable<T>) By<TKey>(
            Expression<Func<T, TKey>> key, IComparer<TKey>? comparer = null, Func<T, TKey>? inMemory = null)
        {
            inMemory ??= key.Compile(preferInterpretation: true);
            var (sorted, sortedList) = (selection as OrderedSelection<T>, expected as IOrderedEnumerable<T>);
            return (refines, random.Next(2) == 0) switch
            {
                (false, false) => (selection.OrderBy(key, comparer), expected.OrderBy(inMemory, comparer)),
                (false, true) => (selection.OrderByDescending(key, comparer), expected.OrderByDescending(inMemory, comparer)),
                (true, false) => (sorted!.ThenBy(key, comparer), sortedList!.ThenBy(inMemory, comparer)),
                (true, true) => (sorted!.ThenByDescending(key, comparer), sortedList!.ThenByDescending(inMemory, comparer)),
            };
        }
    }

    public Test<T>[] Leaves<T>()
        where T : class, IItem => [.. OfValues<T>(), .. OfComparers<T>(), .. OfHierarchies<T>()];

    private int Number() => random.Next(-3, 4);

    private long? Maybe() => random.Pick<long?>([null, long.MinValue, -1, 0, 300, long.MaxValue]);

    private string? Text() => random.Pick(Texts);

    private DateTime When() =>
        new(random.Pick([0, 1, DateTime.UnixEpoch.Ticks, DateTime.MaxValue.Ticks]), (DateTimeKind)random.Next(3));

    private DateTimeOffset Moment() => DateTimeOffset.UnixEpoch.AddHours(Number()).ToOffset(TimeSpan.FromHours(Number()));

    private Test<T>[] OfComparers<T>()
        where T : class, IItem
    {
        var (n, s, key, moment) = (Number(), Text(), random.Pick(Keys), Moment());
        var byParity = new HashSet<int>([n], EqualityComparer<int>.Create((a, b) => (a - b) % 2 == 0, _ => 0));
        var bySign = new SortedSet<decimal>([n], Comparer<decimal>.Create((a, b) => Math.Sign(a) - Math.Sign(b)));
        var byClass = new HashSet<Animal?>(
            [random.Pick(cast.Pets)], EqualityComparer<Animal?>.Create((a, b) => a?.GetType() == b?.GetType(), _ => 0));
        HashSet<long?> plain = [Maybe(), Maybe()];
        List<string?> texts = [Text(), Text()];
        return
        [
            new(x => x.Labels.Contains(s), "Labels contains $", s), new(x => Enumerable.Contains(x.Labels, s)),
            new(x => x.Labels.Contains(s, StringComparer.Ordinal)), new(x => x.Labels.Contains(x.Name)),
            new(x => x.Tags.Contains(s, StringComparer.OrdinalIgnoreCase)), new(x => x.Labels.Any(label => label == s)),
            new(x => texts.Contains(x.Name, StringComparer.OrdinalIgnoreCase)), new(x => plain.Contains(x.Maybe)),
            new(x => byParity.Contains(x.Number)), new(x => byParity.Contains(x.Tags.Count)), new(x => bySign.Contains(x.Price)),
            new(x => byClass.Contains(x.Pet)), new(x => x.Fares.Exists(fare => byParity.Contains(fare.Cents))),
            new(x => x.Maybe.Equals(0)), new(x => x.Maybe.Equals(0L)), new(x => Equals(x.Number, n)),
            new(x => x.Colour.Equals(200)),
            new(x => x.Weight.Equals((float)n)), new(x => x.Weight > 0.1), new(x => (float)x.Price < n),
            new(x => float.IsNaN(x.Weight)),
            new(x => x.Key.CompareTo(key) < 0), new(x => x.Moment == moment),
            new(x => DateTimeOffset.Compare(x.Moment, moment) > 0),
            new(x => x.Tags.TrueForAll(tag => tag != s)), new(x => x.Tags.Any()), new(x => x.Convoy.Count() == 1),
            new(x => x.Name != null && x.Name.EndsWith('a')),
            new(x => x.Name != null && x.Name.Contains("AB", StringComparison.OrdinalIgnoreCase)),
            new(x => x.ObjId > default(ObjId)), new(x => x.ObjId <= default(ObjId)), new(x => x.Spare.HasValue),
            new(x => x.Spare.ObjId < cast.Rides[2].ObjId), new(x => x.Spare.ObjId >= default(ObjId)),
        ];
    }

    private Test<T>[] OfHierarchies<T>()
        where T : class, IItem
    {
        var (n, ride) = (Number(), random.Pick(cast.Rides));
        return
        [
            new(x => ((Dog)x.Pet!).Age == n) { InMemory = x => (x.Pet as Dog)?.Age == n },
            new(x => (x.Pet as Cat)!.Age != n) { InMemory = x => (x.Pet as Cat)?.Age != n },
            new(x => ((Puppy)((Cat)x.Pet!).Friend!).Age < n) { InMemory = x => ((x.Pet as Cat)?.Friend as Puppy)?.Age < n },
            new(x => (x.Pet as Dog)!.Friend == null) { InMemory = x => (x.Pet as Dog)?.Friend == null },
            new(x => x.Pet as Dog != null), new(x => x.Ride is IWheeled), new(x => x.Ride is Car && !(x.Ride is Racer)),
            new(x => x.Ride != null && x.Ride.Speed > n), new(x => x.Ride != null && x.Ride.Speed == x.Number),
            new(x => x.Ride is Car && ((Car)x.Ride).Speed <= n), new(x => x.Ride != null && x.Ride.Wheels < n),
            new(x => x.Ride is Truck && ((Truck)x.Ride).Wheels > n), new(x => x.Ride != null && ((IWheeled)x.Ride).Wheels >= n),
            new(x => x.Ride!.Trailer!.Speed < n) { InMemory = x => x.Ride?.Trailer?.Speed < n },
            new(x => x.Ride != null && x.Ride.Trailer == ride), new(x => x.Ride != null && x.Ride.Plates.Contains("car")),
            new(x => x.Spare.HasValue && x.Spare.Value!.Speed != n), new(x => x.Convoy.Any(each => each.Speed == n)),
            new(x => x.Convoy.All(each => (each as Car)!.Wheels < n))
            {
                InMemory = x => x.Convoy.All(each => (each as Car)?.Wheels < n),
            },
            new(x => x.Ride < ride), new(x => ride > x.Ride), new(x => ((IComparable<Vehicle>)ride).CompareTo(x.Ride) > 0),
            new(x => x.Fares.Any(fare => fare.Cents > n)),
        ];
    }

    private Test<T>[] OfValues<T>()
        where T : class, IItem
    {
        var (n, m, r, p, w, s, pet) =
            (Number(), Maybe(), random.Pick(Ratios), random.Pick(Prices), When(), Text(), random.Pick(cast.Pets));
        string part = s?[..random.Next(s.Length + 1)] ?? "a", escaped = part.Replace("*", "\\*", StringComparison.Ordinal);
        int[] numbers = [Number(), Number()];
        List<string?> texts = [Text(), Text(), Text()];
        var folded = new HashSet<string?>(texts, StringComparer.OrdinalIgnoreCase);
        return
        [
            new(x => x.Number == n, "Number = $", n), new(x => n < x.Number, "$ < Number", n),
            new(x => x.Number <= n, "Number <= $", n),
            new(x => x.Number != n, "Number <> $", n), new(x => x.Number >= n && x.Number <= 2, "Number between $ and 2", n),
            new(x => x.Number > r, "Number > $", r), new(x => x.Number < p, "Number < $", p),
            new(x => x.Number < x.Ratio, "Number < Ratio"),
            new(x => x.Number == n || x.Number == 1, "(Number = $ or Number = 1)", n),
            new(x => numbers.Contains(x.Number), "Number in $", numbers) { InMemory = x => numbers.Contains(x.Number) },
            new(x => x.Maybe == m, "Maybe = $", m), new(x => x.Maybe != m, "Maybe != $", m),
            new(x => x.Maybe < m, "Maybe < $", m),
            new(x => x.Maybe >= m, "Maybe >= $", m), new(x => x.Maybe.HasValue, "Maybe is not null"),
            new(x => x.Maybe > x.Number, "Maybe > Number"),
            new(x => x.Ratio == r, "Ratio = $", r), new(x => x.Ratio != r, "Ratio != $", r),
            new(x => x.Ratio < r, "Ratio < $", r),
            new(x => r <= x.Ratio, "$ <= Ratio", r), new(x => double.IsNaN(x.Ratio)), new(x => x.Ratio.CompareTo(r) <= 0),
            new(x => x.Price == p, "Price = $", p), new(x => x.Price > p, "Price > $", p),
            new(x => x.Price <= 1.5m, "Price <= 1.5"),
            new(x => x.When == w, "When = $", w), new(x => x.When < w, "When < $", w),
            new(x => x.When >= DateTime.UnixEpoch, "When >= '1970-01-01'"),
            new(x => x.Name == s, "Name = $", s), new(x => x.Code == s, "Code = $", s), new(x => x.Name == x.Code, "Name = Code"),
            new(x => x.Number == n && x.Name == s), new(x => string.CompareOrdinal(x.Name, s) < 0),
            new(x => string.CompareOrdinal(s, x.Code) <= 0),
            new(x => string.Equals(x.Code, s, StringComparison.OrdinalIgnoreCase)), new(x => string.IsNullOrEmpty(x.Name)),
            new(x => string.Compare(x.Code, s, StringComparison.OrdinalIgnoreCase) > 0),
            new(x => x.Name != null && x.Name.StartsWith(part, StringComparison.Ordinal), "Name like $", escaped + "*"),
            new(x => x.Code != null && x.Code.StartsWith(part, StringComparison.Ordinal), "Code like $", escaped + "*"),
            new(x => x.Code != null && x.Code.StartsWith(s ?? "", StringComparison.OrdinalIgnoreCase)),
            new(x => x.Name != null && x.Name.EndsWith(part, StringComparison.Ordinal), "Name like $", "*" + escaped),
            new(x => x.Name != null && x.Name.Contains(part), "Name contains $", part),
            new(x => x.Name != null && x.Name.Length == 2, "Name.Length = 2"),
            new(x => texts.Contains(x.Name), "Name in $", texts), new(x => texts.Contains(x.Code), "Code in $", texts),
            new(x => folded.Contains(x.Code)),
            new(x => x.Flag, "Flag"), new(x => !x.Flag, "not Flag"), new(x => x.Colour == Colour.Green, "Colour = 'Green'"),
            new(x => x.Tags.Contains(s), "Tags contains $", s), new(x => x.Colour == Colour.Red && x.Tags.Contains(s)),
            new(x => x.Tags.Count > 1, "Tags.Count > 1"),
            new(x => x.Tags.Any(tag => tag != null && tag.StartsWith(part, StringComparison.Ordinal))),
            new(x => x.Tags.All(tag => tag != x.Name)),
            new(x => x.Address == null, "Address is null"), new(x => x.Address != null && x.Address.City == s),
            new(x => x.Address != null && x.Address.Corners.Any(corner => corner.X >= n && corner.Y < n)),
            new(x => x.Pet == pet, "Pet = $", pet), new(x => x.Pet == null, "Pet = null"), new(x => x.Pet is Dog, "Pet is Dog"),
            new(x => x.Pet != null && x.Pet.Age > n, "Pet.Age > $", n),
            new(x => x.Pet is Cat && ((Cat)x.Pet).Lives < 9, "Pet.Lives < 9"),
            new(x => x.Pet != null && x.Pet.Friend != null && x.Pet.Friend.ObjId == pet.ObjId, "Pet.Friend = $", pet.ObjId),
        ];
    }
}
