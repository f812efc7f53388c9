using System.Runtime.CompilerServices;

namespace Glo.Tests.Collections;

internal sealed class CursorListTests
{
    [Test]
    public void InsertionsCountFromTheirOriginAndBecomeCurrent()
    {
        CursorList<char> list = [];
        list.InsertAfter(CursorListOrigin.Current, 'b');
        list.InsertBefore(CursorListOrigin.First, 'a');
        list.InsertAfter(CursorListOrigin.Last, 'd');
        list.InsertBefore(CursorListOrigin.Last, 'c');
        list.InsertAfter(CursorListOrigin.First, 'x');
        Assert.That((Text(list), list.Current), Is.EqualTo(("axbcd", 'x')));
    }

    [Test]
    public void GetMovesTheCurrentElementOnlyWhenItSucceeds()
    {
        CursorList<char> list = [.. "abcde"];
        Assert.That(list.Get(CursorListOrigin.First, 1), Is.EqualTo('b'));
        Assert.That(list.Get(CursorListOrigin.Last, -1), Is.EqualTo('d'));
        Assert.That(list.Get(CursorListOrigin.Current, -1), Is.EqualTo('c'));
        Assert.That(list.TryGet(CursorListOrigin.Current, int.MinValue, out _), Is.False);
        Assert.Throws<ArgumentOutOfRangeException>(() => list.Get(CursorListOrigin.Last, 1));
        Assert.Throws<ArgumentOutOfRangeException>(() => list.Get(5));
        Assert.That(list.Current, Is.EqualTo('c'));
    }

    [Test]
    public void PlainReadingLeavesTheCurrentElementAlone()
    {
        CursorList<char> list = [.. "abca"];
        list.Find('b');
        Assert.That(Text(list.Skip(2).Select(char.ToUpperInvariant).ToArray()), Is.EqualTo("CA"));
        Assert.That((list[3], list.IndexOf('c'), list.IndexOf('z'), list.CountOf('a')), Is.EqualTo(('a', 2, -1, 2)));
        Assert.That((Text(list), list.CurrentIndex), Is.EqualTo(("abca", 1)));
    }

    [Test]
    public void AnEnumeratorNoticesAChange()
    {
        CursorList<char> list = [.. "ab"];
        using var enumerator = list.GetEnumerator();
        enumerator.MoveNext();
        list.Remove('a');
        Assert.Throws<InvalidOperationException>(() => enumerator.MoveNext());
    }

    [Test]
    public void AListCanBeAppendedToItself()
    {
        CursorList<char> list = [.. "ab"];
        list.AddRange(list);
        Assert.That((Text(list), list.CurrentIndex), Is.EqualTo(("abab", 3)));
    }

    [Test]
    public void InsertSortedGoesAfterEqualElements()
    {
        CursorList<string> list = [];
        Array.ForEach(["b", "a", "B", "c", "A"], item => list.InsertSorted(item, StringComparer.OrdinalIgnoreCase));
        Assert.That((string.Concat(list), list.Current), Is.EqualTo(("aAbBc", "A")));
    }

    [Test]
    public void AFailedSortKeepsTheOrder()
    {
        CursorList<char> list = [.. "cab"];
        Assert.Throws<InvalidOperationException>(() => list.Sort((_, _) => throw new FormatException()));
        Assert.That(Text(list), Is.EqualTo("cab"));
    }

    [Test]
    public void ASavedPositionFollowsItsElementUntilThatIsGone()
    {
        CursorList<char> list = [.. "cba"];
        var position = list.SavePosition();
        list.Sort();
        list.Add('a');
        list.RestorePosition(position);
        Assert.That(list.CurrentIndex, Is.Zero);

        list.RemoveCurrent();
        Assert.Throws<InvalidOperationException>(() => list.RestorePosition(position));
        Assert.Throws<ArgumentException>(() => new CursorList<char>().RestorePosition(list.SavePosition()));
    }

    [Test]
    public void AUniqueListRefusesDuplicatesByEveryWayIn()
    {
        var list = new CursorList<string?>(CursorListModes.Unique) { "a", null, "b" };
        Assert.That(list.TryAdd(null), Is.False);
        Assert.Throws<InvalidOperationException>(() => list[0] = "b");
        Assert.Throws<InvalidOperationException>(() => list.AddRange(["c", "a"]));
        Assert.Throws<InvalidOperationException>(() => list.AddRange(["c", "c"]));

        list[0] = "a";
        list[2] = "c";
        Assert.That((list.TryAdd("a"), list.TryAdd("c"), list.TryAdd("b")), Is.EqualTo((false, false, true)));
        Assert.That(string.Join(',', list), Is.EqualTo("a,,c,b"));
    }

    [Test]
    public void AnOwningListDisposesWhatItRemovesButNotWhatIsTaken()
    {
        var items = Enumerable.Range(0, 7).Select(_ => new Resource()).ToArray();
        var list = new CursorList<Resource>(CursorListModes.Owning);
        list.AddRange(items[..6]);
        list.RemoveCurrent();
        list.TakeCurrent();
        list.Remove(items[0]);
        list.RemoveAt(0);
        list[0] = items[2];
        list[1] = items[6];
        Assert.That(string.Concat(items.Select(item => item.Disposals)), Is.EqualTo("1101010"));
    }

    [Test]
    public void ClearDisposesEveryElementEvenIfOneThrows()
    {
        var last = new Resource();
        var list = new CursorList<Resource>(CursorListModes.Owning) { new() { Fails = true }, last };
        new CursorList<Resource> { last }.Clear();
        Assert.Throws<AggregateException>(list.Clear);
        Assert.That((list.Count, list.HasCurrent, last.Disposals), Is.EqualTo((0, false, 1)));
    }

    [Test]
    public void LoadedElementsAreComparedOnlyOnceTheyHaveTheirValues()
    {
        var list = new CursorList<Named>(CursorListModes.Unique);
        Named[] loaded = [new(), new(), new()];
        Array.ForEach(loaded, list.AppendLoaded);
        Assert.That(list.HasCurrent, Is.False);
        Assert.Throws<InvalidOperationException>(() => list.InsertAfter(CursorListOrigin.Current, new Named()));

        (loaded[0].Name, loaded[1].Name, loaded[2].Name) = ("a", "a", "b");
        Assert.That(list.TryAdd(new Named { Name = "b" }), Is.False);
        list.RemoveAt(0);
        Assert.That(list.TryAdd(new Named { Name = "a" }), Is.False);
    }

    [Test]
    public void AnIteratorJumpsWithoutMovingTheList()
    {
        CursorList<char> list = [.. "abc"];
        var iterator = list.CreateIterator();
        Assert.That((iterator.MoveLast(), iterator.MoveNext(), iterator.Current), Is.EqualTo((true, false, 'c')));
        Assert.That((iterator.MoveFirst(), iterator.MovePrevious(), iterator.Current), Is.EqualTo((true, false, 'a')));
        Assert.That((iterator.MoveTo(1), iterator.MoveTo(3), iterator.Current), Is.EqualTo((true, false, 'b')));
        iterator.Reset();
        Assert.Throws<InvalidOperationException>(() => _ = iterator.Current);
        Assert.That(list.Current, Is.EqualTo('c'));
    }

    [Test]
    public void TheListDoesNotKeepAnIteratorAlive()
    {
        CursorList<char> list = [.. "abc"];
        var iterator = AbandonIterator(list);
        GC.Collect();
        Assert.That(iterator.IsAlive, Is.False);
        GC.KeepAlive(list);
    }

    [Test]
    public void AnIdleIteratorFollowsALongRunOfRemovals()
    {
        CursorList<int> queue = [0];
        var idle = queue.CreateIterator();
        idle.MoveFirst();
        for (var item = 1; item <= 200_000; item++)
        {
            queue.Add(item);
            queue.CreateIterator().MoveLast();
            queue.RemoveAt(0);
        }

        Assert.That(idle.Current, Is.EqualTo(200_000));
    }

    private static string Text(IEnumerable<char> items) => string.Concat(items);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference AbandonIterator(CursorList<char> list)
    {
        var iterator = list.CreateIterator();
        iterator.MoveFirst();
        return new WeakReference(iterator);
    }

    private sealed record Named
    {
        public string? Name { get; set; }

        public override int GetHashCode() => Name!.Length;
    }

    private sealed class Resource : IDisposable
    {
        public bool Fails { get; init; }

        public int Disposals { get; private set; }

        public void Dispose() => Disposals += Fails ? throw new IOException() : 1;
    }
}
