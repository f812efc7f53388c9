using System.Numerics;
using Glo.Model;

namespace Glo.Engine;

/// <summary>Computes an aggregate for many groups at once.</summary>
internal abstract class Accumulator
{
    private const int BytesPerGroup = 32;

    protected int Groups { get; private set; }

    public virtual long Bytes => (long)Groups * BytesPerGroup;

    public static Accumulator For(Aggregation aggregation, Column values) => aggregation.Function switch
    {
        Aggregate.Sum or Aggregate.Average => Column.KindOf(values.Type) switch
        {
            TypeKind.Int32 => new Adder<int, Int128>(aggregation),
            TypeKind.Int64 => new Adder<long, Int128>(aggregation),
            TypeKind.UInt32 => new Adder<uint, Int128>(aggregation),
            TypeKind.UInt64 => new Adder<ulong, Int128>(aggregation),
            TypeKind.BigInt => new Adder<BigInteger, BigInteger>(aggregation),
            TypeKind.Float => new Adder<float, double>(aggregation),
            TypeKind.Double => new Adder<double, double>(aggregation),
            _ => new Adder<decimal, decimal>(aggregation),
        },
        Aggregate.Min or Aggregate.Max => values.Accept(new ExtremeMaker(values.Type, aggregation.Function == Aggregate.Max)),
        Aggregate.Count => new Counter(),
        Aggregate.List => new Collector(aggregation.Type),
        _ => new Picker(values.Type, isSingle: aggregation.Function == Aggregate.Single),
    };

    /// <summary>Makes room for so many groups.</summary>
    public void Grow(int groups)
    {
        if (groups > Groups)
        {
            Resize(groups);
            Groups = groups;
        }
    }

    /// <summary>Adds each value to the group at the same position.</summary>
    public abstract void Add(Column values, ReadOnlySpan<int> groups);

    /// <summary>A value for each group.</summary>
    public abstract Column Finish();

    protected static void Reserve<T>(ref T[] states, int groups)
    {
        if (groups > states.Length)
        {
            Array.Resize(ref states, Math.Max(groups, 2 * states.Length));
        }
    }

    protected abstract void Resize(int groups);

    private sealed class Counter : Accumulator
    {
        private readonly Column<long> _counts = new(StoredType.Of(TypeKind.Int64));

        public override void Add(Column values, ReadOnlySpan<int> groups)
        {
            var counts = _counts.Values;
            for (int i = 0; i < groups.Length; i++)
            {
                counts[groups[i]] += values.IsNull(i) ? 0 : 1;
            }
        }

        public override Column Finish() => _counts;

        protected override void Resize(int groups) => _counts.Grow(groups);
    }

    /// <summary>Adds in the order of the rows, on which a sum of floating-point numbers depends.</summary>
    private sealed class Adder<T, TSum>(Aggregation aggregation) : Accumulator
        where T : INumber<T>
        where TSum : INumber<TSum>
    {
        private (TSum Sum, long Count)[] _totals = [];

        public override void Add(Column values, ReadOnlySpan<int> groups)
        {
            var numbers = ((Column<T>)values).Values;
            try
            {
                for (int i = 0; i < numbers.Length; i++)
                {
                    if (!values.IsNull(i))
                    {
                        ref var total = ref _totals[groups[i]];
                        total.Sum += TSum.CreateTruncating(numbers[i]);
                        total.Count++;
                    }
                }
            }
            catch (OverflowException)
            {
                throw Fault.Overflow.ToException(
                    $"The sum of {aggregation.Value} is too large for a decimal. Cast it to double.");
            }
        }

        public override Column Finish()
        {
            var results = Column.For(aggregation.Type);
            results.Reset(Groups);
            for (int i = 0; i < Groups; i++)
            {
                var (sum, count) = _totals[i];
                long divisor = aggregation.Function == Aggregate.Average ? count : 1;
                if (divisor == 0)
                {
                    results.SetNull(i);
                    continue;
                }

                (results as Column<BigInteger>)?[i] = BigInteger.CreateTruncating(sum);
                (results as Column<double>)?[i] = double.CreateTruncating(sum) / divisor;
                (results as Column<decimal>)?[i] = decimal.CreateTruncating(sum) / divisor;
            }

            return results;
        }

        protected override void Resize(int groups) => Reserve(ref _totals, groups);
    }

    /// <summary>Keeps one value of each group, which is null until then.</summary>
    private abstract class Keeper(StoredType type) : Accumulator
    {
        public override long Bytes => base.Bytes + Kept.Arena.Bytes;

        protected Column Kept { get; } = Column.For(type);

        public override Column Finish() => Kept;

        protected override void Resize(int groups)
        {
            Kept.Grow(groups);
            for (int i = Groups; i < groups; i++)
            {
                Kept.SetNull(i);
            }
        }
    }

    private sealed class ExtremeMaker(StoredType type, bool isMax) : IColumnVisitor<Accumulator>
    {
        public Accumulator Visit<T>() => new Extreme<T>(type, isMax ? 1 : -1);
    }

    private sealed class Extreme<T>(StoredType type, int sign) : Keeper(type)
    {
        public override void Add(Column values, ReadOnlySpan<int> groups)
        {
            var (offered, kept) = ((Column<T>)values, (Column<T>)Kept);
            for (int i = 0; i < groups.Length; i++)
            {
                int group = groups[i];
                if (!values.IsNull(i) && (kept.IsNull(group) || sign * Ordering.Compare(offered[i], kept[group]) > 0))
                {
                    kept.Keep(group, values, i);
                }
            }
        }
    }

    private sealed class Picker(StoredType type, bool isSingle) : Keeper(type)
    {
        private bool[] _hasOne = [];

        public override void Add(Column values, ReadOnlySpan<int> groups)
        {
            for (int i = 0; i < groups.Length; i++)
            {
                if (!_hasOne[groups[i]])
                {
                    _hasOne[groups[i]] = true;
                    Kept.Keep(groups[i], values, i);
                }
                else if (isSingle)
                {
                    throw Fault.InvalidOperation.ToException("A Single in the query has more than one element. Use First.");
                }
            }
        }

        protected override void Resize(int groups)
        {
            base.Resize(groups);
            Reserve(ref _hasOne, groups);
        }
    }

    private sealed class Collector(StoredType list) : Accumulator
    {
        private (ByteWriter? Elements, int Count)[] _lists = [];
        private long _bytes;

        public override long Bytes => (3 * base.Bytes) + _bytes;

        public override void Add(Column values, ReadOnlySpan<int> groups)
        {
            for (int i = 0; i < groups.Length; i++)
            {
                var elements = _lists[groups[i]].Elements ??= new ByteWriter(16);
                _bytes -= elements.Length;
                values.WriteNullable(i, elements);
                _bytes += elements.Length;
                _lists[groups[i]].Count++;
            }
        }

        public override Column Finish()
        {
            var results = new Column<Encoded>(list);
            var bytes = new ByteWriter();
            results.Reset(Groups);
            for (int i = 0; i < Groups; i++)
            {
                bytes.Clear();
                new CollectionHeader(CollectionKind.List, _lists[i].Count).Write(bytes);
                bytes.WriteRaw(_lists[i].Elements is { } elements ? elements.Written : []);
                results[i] = results.Arena.Copy(bytes.Written);
                _lists[i] = default;
            }

            return results;
        }

        protected override void Resize(int groups) => Reserve(ref _lists, groups);
    }
}
