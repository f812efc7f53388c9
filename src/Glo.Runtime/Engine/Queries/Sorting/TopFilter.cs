using System.Runtime.CompilerServices;
using Glo.Model;

namespace Glo.Engine;

/// <summary>Keeps a heap of the best values so far, so that a sort with a limit builds keys for few rows.</summary>
internal abstract class TopFilter
{
    public static TopFilter For(ValueNode key, int count, bool descending) => key.Result.Accept(new Maker(count, descending));

    /// <summary>The positions of the values that are as good as the worst of the best, ascending.</summary>
    public abstract ReadOnlyMemory<int> Select(Column values);

    private sealed class Maker(int count, bool descending) : IColumnVisitor<TopFilter>
    {
        public TopFilter Visit<T>() => new Typed<T>(count, descending);
    }

    private sealed class Typed<T> : TopFilter, IComparer<(bool HasValue, T Value)>
    {
        private readonly PriorityQueue<bool, (bool HasValue, T Value)> _worstFirst;
        private readonly SelectionVector _selected = new(), _prefiltered = new();
        private readonly int _count, _sign;

        public Typed(int count, bool descending) => (_worstFirst, _count, _sign) = (new(this), count, descending ? 1 : -1);

        /// <summary>Positive if the first is better.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Compare((bool HasValue, T Value) x, (bool HasValue, T Value) y) =>
            _sign * (x.HasValue && y.HasValue ? Ordering.Compare(x.Value, y.Value) : x.HasValue.CompareTo(y.HasValue));

        public override ReadOnlyMemory<int> Select(Column values)
        {
            var typed = (Column<T>)values;
            var selected = _selected.Room(typed.Count);
            int candidates = Offer(typed, Prefilter(typed), selected), count = 0;
            _worstFirst.TryPeek(out _, out var worst);
            foreach (int i in selected[..candidates])
            {
                selected[count] = i;
                count += Compare((!typed.IsNull(i), typed[i]), worst) >= 0 ? 1 : 0;
            }

            if (count > 1 && selected[0] > selected[1])
            {
                selected[..count].Reverse();
            }

            return _selected.First(count);
        }

        /// <summary>Leaves out values that are worse than all in a full heap, where that is quick.</summary>
        private ReadOnlySpan<int> Prefilter(Column<T> values)
        {
            var all = SelectionVector.All(values.Count).Span;
            if (values.HasNulls || _worstFirst.Count < _count || !_worstFirst.TryPeek(out _, out var worst) || !worst.HasValue)
            {
                return all;
            }

            var wanted = Outcomes.Equal | (_sign > 0 ? Outcomes.Greater : Outcomes.Less);
            int count = Ordering.TrySelect(values.Values, worst.Value, (int)wanted, all, _prefiltered.Room(all.Length));
            return count < 0 ? all : _prefiltered.First(count).Span;
        }

        /// <summary>It starts at the better end. Otherwise values that come in order would each change the heap.</summary>
        private int Offer(Column<T> values, ReadOnlySpan<int> offered, Span<int> candidates)
        {
            int last = values.Count - 1, count = 0;
            bool isBackwards = last > 0 && Compare((!values.IsNull(last), values[last]), (!values.IsNull(0), values[0])) > 0;
            _worstFirst.TryPeek(out _, out var worst);
            for (int step = 0; step < offered.Length; step++)
            {
                int i = offered[isBackwards ? offered.Length - 1 - step : step];
                bool hasValue = !values.IsNull(i);
                int order = _worstFirst.Count < _count ? 1 : Compare((hasValue, values[i]), worst);
                if (order >= 0)
                {
                    candidates[count++] = i;
                    worst = order > 0 ? Push((hasValue, hasValue ? values.Copy(values[i]) : default!)) : worst;
                }
            }

            return count;
        }

        /// <summary>Returns the worst of the best.</summary>
        private (bool, T) Push((bool, T) value)
        {
            if (_worstFirst.Count < _count)
            {
                _worstFirst.Enqueue(true, value);
            }
            else
            {
                _worstFirst.DequeueEnqueue(true, value);
            }

            _worstFirst.TryPeek(out _, out var worst);
            return worst;
        }
    }
}
