using System.Numerics;

namespace Glo.Storage;

/// <summary>A bitmap of the free pages of the data file. The lowest that fit are used first, to keep it compact.</summary>
internal sealed class FreeSpace(long pageCount)
{
    /// <summary>For each run length, the page before which no such run is free. Freeing pages resets it.</summary>
    private readonly Dictionary<int, long> _searchFrom = [];

    private ulong[] _free = new ulong[(pageCount / 64) + 1];

    public long PageCount { get; private set; } = pageCount;

    /// <summary>The first page that may be allocated.</summary>
    public long Floor
    {
        get;
        set
        {
            field = value;
            _searchFrom.Clear();
        }
    }

    public FreeSpace Copy() => new(0) { _free = [.. _free], PageCount = PageCount };

    /// <summary>Takes back all that was allocated since a copy was made.</summary>
    public void Restore(FreeSpace copy) => (_free, PageCount, Floor) = (copy._free, copy.PageCount, 0);

    /// <summary>The data pages that are not free.</summary>
    public IEnumerable<Extent> Used()
    {
        long start = StoreHeader.PageCountOfPair;
        foreach (var run in Runs().Append(new Extent(PageCount, 0)))
        {
            while (start < run.First)
            {
                var used = new Extent(start, (int)Math.Min(run.First - start, int.MaxValue));
                yield return used;
                start = used.End;
            }

            start = run.End;
        }
    }

    public Extent Allocate(int count)
    {
        var run = NextRun(_searchFrom.GetValueOrDefault(count, Floor), count);
        while (run.Count < count && run.End < PageCount)
        {
            run = NextRun(run.End, count);
        }

        var extent = new Extent(run.First, count);
        PageCount = Math.Max(PageCount, extent.End);
        if (PageCount / 64 >= _free.Length)
        {
            Array.Resize(ref _free, (int)(PageCount / 32) + 1);
        }

        Mark(extent, isFree: false);
        _searchFrom[count] = extent.End;
        return extent;
    }

    public void Free(Extent extent)
    {
        if (extent.First < StoreHeader.PageCountOfPair || extent.End > PageCount)
        {
            throw new CorruptDataException($"page {extent.First} is listed as free but is no data page");
        }

        Mark(extent, isFree: true);
        _searchFrom.Clear();
    }

    /// <summary>Gives up the free pages at the end.</summary>
    public void Trim()
    {
        while (IsFree(PageCount - 1))
        {
            PageCount--;
            Mark(new Extent(PageCount, 1), isFree: false);
        }

        _searchFrom.Clear();
    }

    public IEnumerable<Extent> Runs()
    {
        for (var run = NextRun(0, int.MaxValue); run.Count > 0; run = NextRun(run.End, int.MaxValue))
        {
            yield return run;
        }
    }

    public bool IsFree(long page) => (_free[page / 64] & (1UL << (int)page)) != 0;

    /// <summary>The next free pages up to a length, or none at the end of the file.</summary>
    private Extent NextRun(long page, int max)
    {
        while (page < PageCount && !IsFree(page))
        {
            page += Math.Min(BitOperations.TrailingZeroCount(_free[page / 64] >> (int)page), 64 - (page % 64));
        }

        int count = 0;
        while (count < max && page + count < PageCount && IsFree(page + count))
        {
            count++;
        }

        return new Extent(Math.Min(page, PageCount), count);
    }

    private void Mark(Extent extent, bool isFree)
    {
        for (long page = extent.First; page < extent.End; page++)
        {
            ulong bit = 1UL << (int)page;
            _free[page / 64] = isFree ? _free[page / 64] | bit : _free[page / 64] & ~bit;
        }
    }
}
