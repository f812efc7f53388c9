using System.Runtime.InteropServices;
using Glo.Model;

namespace Glo.Engine;

/// <summary>Numbers distinct keys from 0, in the order of their first appearance. Null is a key like any other.</summary>
internal sealed class KeyNumbers
{
    public const int Unknown = -1;

    private const int BytesPerKey = 48;

    private readonly Part[] _parts;

    /// <summary>For each part after the first, numbers for the pairs of the number so far and that of the part.</summary>
    private readonly Dictionary<long, int>[] _pairs;
    private readonly SelectionVector _numbers = new(), _ofPart = new();

    public KeyNumbers(IEnumerable<(Column Values, bool IgnoresCase)> parts)
    {
        _parts = [.. parts.Select(part => part.Values.Accept(new Maker(part.Values.Type, part.IgnoresCase)))];
        _pairs = [.. _parts.Skip(1).Select(_ => new Dictionary<long, int>())];
    }

    public int Count => _pairs is [.., var last] ? last.Count : _parts is [var only] ? only.Count : 1;

    public long Bytes => _parts.Sum(part => part.Bytes) + ((long)Count * BytesPerKey * _pairs.Length);

    /// <summary>The number of each row's key, valid until the next call. Without parts, all rows have the same.</summary>
    public ReadOnlyMemory<int> Find(ReadOnlySpan<Column> keys, int count, bool addsNew)
    {
        var numbers = _numbers.Room(count);
        numbers.Clear();
        for (int i = 0; i < _parts.Length; i++)
        {
            var ofPart = i == 0 ? numbers : _ofPart.Room(count);
            _parts[i].Find(keys[i], ofPart, addsNew);
            for (int row = 0; i > 0 && row < count; row++)
            {
                numbers[row] = Pair(_pairs[i - 1], numbers[row], ofPart[row], addsNew);
            }
        }

        return _numbers.First(count);
    }

    private static int Pair(Dictionary<long, int> pairs, int first, int second, bool addsNew)
    {
        // A long's hash code is one half xor the other, which for small numbers would collide. The product spreads them.
        long pair = (((long)first << 32) | (uint)second) * unchecked((long)0x9E3779B97F4A7C15);
        if (!addsNew)
        {
            return pairs.GetValueOrDefault(pair, Unknown);
        }

        ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(pairs, pair, out bool isKnown);
        number = isKnown ? number : pairs.Count - 1;
        return number;
    }

    private abstract class Part
    {
        public int Count { get; protected set; }

        public abstract long Bytes { get; }

        public abstract void Find(Column keys, Span<int> numbers, bool addsNew);
    }

    private sealed class Maker(StoredType type, bool ignoreCase) : IColumnVisitor<Part>
    {
        public Part Visit<T>() => new Part<T>(type, ignoreCase);
    }

#pragma warning disable CS8714 // No column has a type that can be null.
    private sealed class Part<T>(StoredType type, bool ignoreCase) : Part
    {
        private readonly Dictionary<T, int> _numbers = new(CaseFreeOrder.If<T>(ignoreCase));
        private readonly Column<T> _copies = new(type);
        private int _ofNull = Unknown;

        public override long Bytes => ((long)Count * BytesPerKey) + _copies.Arena.Bytes;

        public override void Find(Column keys, Span<int> numbers, bool addsNew)
        {
            var values = ((Column<T>)keys).Values;
            for (int i = 0; i < values.Length; i++)
            {
                if (keys.IsNull(i))
                {
                    _ofNull = _ofNull == Unknown && addsNew ? Count++ : _ofNull;
                    numbers[i] = _ofNull;
                }
                else if (!_numbers.TryGetValue(values[i], out numbers[i]))
                {
                    numbers[i] = addsNew ? Add(values[i]) : Unknown;
                }
            }
        }

        private int Add(T key)
        {
            _numbers.Add(_copies.Copy(key), Count);
            return Count++;
        }
    }
#pragma warning restore CS8714
}
