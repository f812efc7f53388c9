using Glo.Common;

namespace Glo.Tests.Trees;

internal enum KeyShape
{
    Short,
    Ascending,
    LongWithCommonPrefix,
    Mixed,
}

/// <summary>Random rows, and the model that a tree of them must agree with.</summary>
internal sealed class RandomRows(Random random, KeyShape shape)
{
    private readonly List<byte[]> _used = [];
    private int _counter;

    public SortedDictionary<byte[], byte[]> Model { get; } = new(ByteOrder.Comparer);

    public static void AssertSame(IEnumerable<Row> rows, IEnumerable<KeyValuePair<byte[], byte[]>> expected)
    {
        var (actual, wanted) = (rows.ToList(), expected.ToList());
        Assert.That(actual, Has.Count.EqualTo(wanted.Count));
        int firstDifference = actual.Zip(wanted).TakeWhile(
            pair => pair.First.Key.SequenceEqual(pair.Second.Key) && pair.First.Value.SequenceEqual(pair.Second.Value)).Count();
        Assert.That(firstDifference, Is.EqualTo(wanted.Count));
    }

    public byte[] NewKey()
    {
        byte[] key = (shape == KeyShape.Mixed ? (KeyShape)random.Next(3) : shape) switch
        {
            KeyShape.Short => Few(1 + random.Next(9)),
            KeyShape.Ascending => [7, (byte)(++_counter >> 16), (byte)(_counter >> 8), (byte)_counter],
            _ => [.. Enumerable.Repeat((byte)1, random.Pick([300, 1500, 5000, 5000, 70_000])), .. Few(6)],
        };
        _used.Add(key);
        return key;
    }

    public byte[] AnyKey() => _used.Count > 0 && random.Next(10) > 0 ? random.Pick(_used) : NewKey();

    public byte[] Value()
    {
        byte[] value =
            new byte[random.Next(200) switch { 0 => random.Next(100_000), < 5 => random.Next(5000), _ => random.Next(60) }];
        random.NextBytes(value);
        return value;
    }

    public (KeyRange Range, ScanWindow Window) Query()
    {
        var range = new KeyRange(random.Next(4) == 0 ? default : AnyKey(), random.Next(4) == 0 ? default : AnyKey());
        return (range, new ScanWindow(
            random.Pick([1, 7, 300, int.MaxValue]), random.Next(2) == 0, random.Pick([0, 0, 1, random.Next(Model.Count + 2)])));
    }

    public IEnumerable<KeyValuePair<byte[], byte[]>> Expected(KeyRange range, ScanWindow window)
    {
        var rows = Model.Where(row => range.Contains(row.Key));
        return (window.Descending ? rows.Reverse() : rows).Skip((int)window.Skip).Take(window.Limit);
    }

    // Few different bytes make keys share prefixes, and 0 and 255 are the edges of the padding and of ranges.
    private byte[] Few(int length) => [.. Enumerable.Range(0, length).Select(_ => random.Pick<byte>([0, 1, 2, 128, 255]))];
}
