using System.Collections.ObjectModel;
using System.Numerics;

namespace Glo.Tests.Sessions;

internal sealed class ValueTests(Func<Backend> backend) : DatabaseFixture(backend)
{
    [Test]
    public void EveryScalarComesBackExactly()
    {
        var (doubles, times) = (Samples.Doubles, Samples.DateTimes);
        var (chars, sbytes, bytes, shorts, ushorts) = (Samples.Integers<char>(), Samples.Integers<sbyte>(),
            Samples.Integers<byte>(), Samples.Integers<short>(), Samples.Integers<ushort>());
        var (ints, uints, longs, ulongs) =
            (Samples.Integers<int>(), Samples.Integers<uint>(), Samples.Integers<long>(), Samples.Integers<ulong>());
        var (wide, unsignedWide) = (Samples.Integers<Int128>(), Samples.Integers<UInt128>());
        List<Scalars> stored = [.. Enumerable.Range(0, 600).Select(i => new Scalars(
            i % 2 == 0, chars[i], sbytes[i], bytes[i], shorts[i], ushorts[i], ints[i], uints[i], longs[i], ulongs[i],
            (nint)longs[i], (nuint)ulongs[i],
            wide[i], unsignedWide[i], Samples.BigIntegers[i], BitConverter.Int16BitsToHalf(shorts[i]),
            BitConverter.Int32BitsToSingle(ints[i]),
            At(doubles, i), At(Samples.Decimals, i), At(Samples.Strings, i), At(Samples.Guids, i), At(times, i),
            At(Samples.Instants, i),
            DateOnly.FromDateTime(At(times, i)), TimeOnly.FromDateTime(At(times, i)), TimeSpan.FromTicks(longs[i]),
            i == 0
                ? null
                : i == 1 ? [] : Samples.BigIntegers[i].ToByteArray(), new ObjId(ushorts[i], uints[i]), (Colour)bytes[i],
                (Wide)longs[i],
            i % 3 == 0 ? null : ints[i], i % 3 == 1 ? null : Colour.Green, i))];

        Session.StoreAll(stored);
        Reopen();

        Assert.That(Session.All<Scalars>().ByLast.Select(Exactly), Is.EqualTo(stored.Select(Exactly)));
    }

    [Test]
    public void CollectionsComeBackWithTheirShapeAndComparers()
    {
        var stored = Stored(EveryValue.Containers());
        Reopen();

        var loaded = Session.All<Containers>().ByLast.EqualTo(7).Single();
        Assert.That(loaded, Is.EqualTo(stored).UsingPropertiesComparer());
        Assert.That(loaded.Grid!.GetLength(1), Is.EqualTo(3));
        Assert.That(loaded.Set!.Comparer, Is.SameAs(StringComparer.OrdinalIgnoreCase));
        Assert.That(loaded.Nested!.Comparer, Is.SameAs(StringComparer.Ordinal));
        Assert.That(loaded.Sequence, Is.TypeOf<HashSet<int>>());

        Session.Store(loaded);
        Assert.That(Session.GetInfo(loaded).Version, Is.EqualTo(1));
    }

    [Test]
    public void NullAndEmptyStayApart()
    {
        var nulls = Stored(new Containers());
        var empty = Stored(new Containers { Array = [], List = [], Set = [], Nested = [], Grid = new double[0, 4], Links = [] });

        Assert.That(Committed<Containers>(nulls.ObjId), Is.EqualTo(nulls).UsingPropertiesComparer());
        Assert.That(Committed<Containers>(empty.ObjId), Is.EqualTo(empty).UsingPropertiesComparer());
    }

    [Test]
    public void WhatWouldNotComeBackIsRefusedByName()
    {
        AssertRefused(new Containers { Set = new(StringComparer.InvariantCulture) }, "Containers.Set: its comparer");
        AssertRefused(new Containers { Outline = new NumberedOutline() }, "Containers.Outline: it holds a NumberedOutline");
        AssertRefused(new Containers { ReadOnly = new ObservableCollection<string>() }, "ObservableCollection<String>");
        AssertRefused(new Containers { Sequence = Enumerable.Range(0, int.MaxValue) }, "Containers.Sequence");
        AssertRefused(new Containers { MapInterface = new SortedDictionary<int, byte[]?>() }, "SortedDictionary");
    }

    [Test]
    public void AnEmbeddedValueThatHoldsItselfIsRefused()
    {
        var outline = new Outline();
        outline.Children.Add(outline);
        Assert.That(() => Session.Store(new Containers { Outline = outline }),
            Throws.TypeOf<LimitExceededException>().With.Message.Contains("256 deep"));
    }

    [Test]
    public void EmbeddedValuesNestToTheLimit()
    {
        var outline = Enumerable.Range(1, 255).Aggregate(new Outline(), (inner, _) => new Outline { Children = { inner } });
        var loaded = Committed<Containers>(Stored(new Containers { Outline = outline }).ObjId)!.Outline;

        int depth = 0;
        for (; loaded is not null; loaded = loaded.Children.SingleOrDefault())
        {
            depth++;
        }

        Assert.That(depth, Is.EqualTo(256));
    }

    [Test]
    public void AnOversizedObjectIsRefused() => Assert.That(
        () => Session.Store(new Containers { MapInterface = new Dictionary<int, byte[]?> { [0] = new byte[(128 << 20) + 1] } }),
        Throws.TypeOf<LimitExceededException>().With.Message.Contains("128 MiB"));

    private static T At<T>(List<T> values, int index) => values[index % values.Count];

    /// <summary>The members, with those whose equality overlooks something replaced by their bits.</summary>
    private static List<object?> Exactly(Scalars scalars) => [.. typeof(Scalars).GetProperties().Select(property => property.GetValue(scalars) switch
    {
        Half value => BitConverter.HalfToInt16Bits(value),
        float value => BitConverter.SingleToInt32Bits(value),
        double value => BitConverter.DoubleToInt64Bits(value),
        decimal value => decimal.GetBits(value),
        DateTime value => (value.Ticks, value.Kind),
        DateTimeOffset value => (value.Ticks, value.Offset),
        BigInteger value => value.ToByteArray(),
        var value => value,
    })];

    private void AssertRefused(Containers containers, string message)
    {
        Assert.That(() => Session.Store(containers), Throws.TypeOf<GloException>().With.Message.Contains(message));
        Assert.That(containers.ObjId.IsEmpty);
        Assert.That(Session.All<Containers>().Count(), Is.Zero);
    }
}
