using Glo.Api;
using Glo.Model;

namespace Glo.Tests.Collections;

internal sealed class CursorListModelTests
{
    [Test]
    public void TheListAndItsIteratorsAgreeWithAPlainList(
        [Values(CursorListModes.None, CursorListModes.Unique)] CursorListModes modes, [Range(1, 4)] int seed)
    {
        var driver = new Driver(modes, new Random(seed));
        for (var step = 0; step < 3000; step++)
        {
            driver.Step();
            Assert.That(driver.Actual, Is.EqualTo(driver.Expected), $"Step {step}");
        }
    }

    /// <summary>Tells equal values apart.</summary>
    private sealed class Cell(int value)
    {
        public int Value => value;
    }

    private sealed class Driver
    {
        private static readonly Comparer<int> ByTens = Comparer<int>.Create((left, right) => (left / 10).CompareTo(right / 10));

        private readonly Random _random;
        private readonly CursorList<int> _list;
        private readonly CursorListIterator<int>[] _iterators;
        private readonly Cell?[] _places = new Cell?[6];
        private List<Cell> _model = [];
        private Cell? _current;

        public Driver(CursorListModes modes, Random random)
        {
            (_random, _list) = (random, new CursorList<int>(modes));
            _iterators = [.. _places.Select(_ => _list.CreateIterator())];
        }

        public string Actual => Describe(
            _list, _list.Reverse(), _iterators.Select(iterator => iterator.CurrentIndex).Append(_list.CurrentIndex));

        public string Expected => Describe(
            _model.Select(cell => cell.Value),
            _model.Select(cell => cell.Value).Reverse(),
            _places.Append(_current).Select(IndexOf));

        public void Step()
        {
            var (value, index) = (_random.Next(40), _random.Next(_model.Count));
            switch (_model.Count == 0 ? 0 : _random.Next(12))
            {
                case 0:
                    Insert(index, value, () => _list.Insert(index, value));
                    break;
                case 1:
                    Insert(IndexOf(_current), value, () => _list.InsertBefore(CursorListOrigin.Current, value));
                    break;
                case 2:
                    Insert(IndexOf(_current) + 1, value, () => _list.InsertAfter(CursorListOrigin.Current, value));
                    break;
                case 3:
                    Assert.That(_list.TakeAt(index), Is.EqualTo(Remove(index)));
                    break;
                case 4:
                    Assert.That(_list.TakeCurrent(), Is.EqualTo(Remove(IndexOf(_current))));
                    break;
                case 5:
                    Assert.That(_list.Get(index), Is.EqualTo((_current = _model[index]).Value));
                    break;
                case 6:
                    var found = _model.Skip(IndexOf(_current) + 1).FirstOrDefault(cell => cell.Value == value);
                    Assert.That(_list.FindNext(value), Is.EqualTo(found is not null));
                    _current = found ?? _current;
                    break;
                case 7 when value < 8:
                    _list.Sort(ByTens);
                    _model = [.. _model.OrderBy(cell => cell.Value, ByTens)];
                    break;
                case 7 when value == 8:
                    _list.Clear();
                    (_model, _current) = ([], null);
                    Array.Clear(_places);
                    break;
                case 8:
                    Assert.That(_list[index], Is.EqualTo(_model[index].Value));
                    Assert.That(_list.Contains(value), Is.EqualTo(_model.Exists(cell => cell.Value == value)));
                    break;
                default:
                    Jump(_random.Next(_places.Length), _random.Next(-3, 4));
                    break;
            }
        }

        private static string Describe(params IEnumerable<int>[] parts) =>
            string.Join(" | ", parts.Select(part => string.Join(' ', part)));

        private int IndexOf(Cell? cell) => cell is null ? -1 : _model.IndexOf(cell);

        private void Insert(int index, int value, Action insert)
        {
            if (_list.Modes == CursorListModes.Unique && _model.Exists(cell => cell.Value == value))
            {
                Assert.That(insert, Throws.InvalidOperationException);
                return;
            }

            insert();
            _model.Insert(index, _current = new Cell(value));
        }

        private int Remove(int index)
        {
            var removed = _model[index];
            _model.RemoveAt(index);
            var heir = _model.ElementAtOrDefault(index) ?? _model.LastOrDefault();
            _current = _current == removed ? heir : _current;
            _places.AsSpan().Replace(removed, heir, comparer: null);
            return removed.Value;
        }

        private void Jump(int iterator, int offset)
        {
            var start = _places[iterator] is null && offset < 0 ? _model.Count : IndexOf(_places[iterator]);
            var target = _model.ElementAtOrDefault(start + offset);
            Assert.That(_iterators[iterator].MoveBy(offset), Is.EqualTo(target is not null));
            _places[iterator] = target ?? _places[iterator];
        }
    }
}
