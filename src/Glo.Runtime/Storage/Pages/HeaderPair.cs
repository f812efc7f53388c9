namespace Glo.Storage;

/// <summary>
/// The two headers. Each switch writes both, one after the other, so that one is always whole during a crash, and so that
/// damage to either afterwards cannot bring back an older state.
/// </summary>
internal sealed class HeaderPair
{
    private const int Size = Extent.PageSize;

    private readonly IFile _data;
    private readonly StoreHealth _health;

    /// <summary>Lets a commit look at the headers while a checkpoint writes them. It is never held during a flush.</summary>
    private readonly Lock _gate = new();

    /// <summary>Both pages as this process has left them.</summary>
    private readonly byte[] _expected;
    private readonly byte[] _found = new byte[2 * Size];

    /// <summary>The slot that may be torn or old. It is written first, while the other is intact.</summary>
    private int _staleSlot;

    private bool _wasMadeDurable;

    /// <summary>Whether a crash or a full disk has left the stale slot torn, or at the previous checkpoint.</summary>
    private volatile bool _slotsDiffer;

    private HeaderPair(IFile data, StoreHealth health, byte[] pages, StoreHeader current, int staleSlot)
    {
        (_data, _health, _expected, Current, _staleSlot) = (data, health, pages, current, staleSlot);
        CompareSlots();
    }

    public StoreHeader Current { get; private set; }

    /// <summary>Whether both slots on the disk surely hold the current header, so that older data may be dropped.</summary>
    public bool AreBothDurable => _wasMadeDurable && !_slotsDiffer && _health.Failure is null;

    public static void WriteFirst(IFile data, StoreHeader header)
    {
        byte[] page = (header with { IsClean = true }).ToPage();
        data.Write([.. page, .. page], 0);
        data.Flush();
    }

    public static HeaderPair Read(IFile data, string folder, StoreHealth? health = null)
    {
        StoreHeader.CheckFormat(data, folder);
        byte[][] pages = StoreHeader.ReadPages(data);
        var headers = Array.ConvertAll(pages, page => StoreHeader.Read(page));
        int newer = (headers[1]?.Sequence ?? -1) > (headers[0]?.Sequence ?? -1) ? 1 : 0;
        var current = headers[newer] ?? throw new CorruptDataException($"both headers of {StoreFiles.DataName} are unreadable");
        return data.Length / Size >= current.PageCount
            ? new HeaderPair(data, health ?? new StoreHealth(), [.. pages[0], .. pages[1]], current, staleSlot: 1 - newer)
            : throw new CorruptDataException($"{StoreFiles.DataName} has been cut short");
    }

    /// <summary>The newer header, or null if both are unreadable.</summary>
    public static StoreHeader? TryRead(IFile data, string folder)
    {
        byte[][] pages = StoreHeader.ReadPages(data);
        StoreHeader.RefuseNewerFormat(pages, folder);
        return pages.Select(page => StoreHeader.Read(page)).MaxBy(header => header?.Sequence);
    }

    /// <summary>
    /// Makes the headers that were read durable. The last process may have left one only in the system's cache, and after a
    /// failed flush another flush would not write it. Writing the same bytes again cannot tear a header on the disk.
    /// </summary>
    public void EnsureDurable()
    {
        if (_wasMadeDurable)
        {
            return;
        }

        RequireOwnership();
        _data.Write(_expected, 0);
        _health.Flush(_data);
        _wasMadeDurable = true;
    }

    /// <exception cref="CorruptDataException">A header on the disk is not as it was left.</exception>
    public void Verify()
    {
        lock (_gate)
        {
            ReadBack();
            if (!IsAsExpected(0) || !IsAsExpected(1))
            {
                throw new CorruptDataException($"a header of {StoreFiles.DataName} has changed on the disk");
            }
        }
    }

    /// <summary>Ends all writing if the file was deleted, or another process got past the locks and wrote its header.</summary>
    /// <exception cref="GloException">Writing has ended, now or before.</exception>
    public void RequireOwnership()
    {
        if (_data.IsDeleted)
        {
            _health.Fail(new FileLostException($"{StoreFiles.DataName} has been deleted or replaced while it was open."));
        }
        else if (HasForeignHeader())
        {
            _health.Fail(new FileLostException(
                $"another program has written to {StoreFiles.DataName} while it was open, as on a share without locks."));
        }

        _health.ThrowIfFailed();
    }

    /// <summary>Makes a header the durable one. Any failure but a full disk ends all writing.</summary>
    /// <exception cref="DiskFullException">If the store is still healthy, the previous header remains current.</exception>
    public void Switch(StoreHeader header)
    {
        header = header with { Sequence = Current.Sequence + 1 };
        byte[] page = header.ToPage();
        RequireOwnership();
        try
        {
            WriteDurably(page, _staleSlot);
            Current = header;
            _staleSlot = 1 - _staleSlot;
            WriteDurably(page, _staleSlot);
        }
        catch (DiskFullException) when (ReferenceEquals(Current, header) && _health.Failure is null)
        {
            // The switch has happened, as the next open takes the newer header.
        }
        finally
        {
            CompareSlots();
        }
    }

    /// <summary>Copies the current header to a slot that differs. Does nothing before <see cref="EnsureDurable"/>.</summary>
    public void RepairStaleSlot()
    {
        if (_slotsDiffer && _wasMadeDurable)
        {
            RequireOwnership();
            WriteDurably(Current.ToPage(), _staleSlot);
            _slotsDiffer = false;
        }
    }

    private void CompareSlots() => _slotsDiffer = !_expected.AsSpan(0, Size).SequenceEqual(_expected.AsSpan(Size));

    private void WriteDurably(byte[] page, int slot)
    {
        try
        {
            Write(page, slot);
            _health.Flush(_data);
        }
        catch (Exception exception) when (exception is not DiskFullException)
        {
            _health.Fail(exception);
            throw;
        }
    }

    private void Write(byte[] page, int slot)
    {
        lock (_gate)
        {
            var expected = _expected.AsSpan(slot * Size, Size);
            try
            {
                _data.Write(page, slot * Size);
                page.CopyTo(expected);
            }
            catch (DiskFullException)
            {
                // The file may have held the refused bytes already, and then the header is whole.
                _data.Read(expected, slot * Size);
                if (!expected.SequenceEqual(page))
                {
                    throw;
                }
            }
        }
    }

    /// <summary>One damaged or unreadable header is no sign of another process, and the next switch repairs it.</summary>
    private bool HasForeignHeader()
    {
        lock (_gate)
        {
            try
            {
                ReadBack();
            }
            catch (IOException)
            {
                return false;
            }

            bool isFirstOurs = IsAsExpected(0);
            return isFirstOurs == IsAsExpected(1)
                ? !isFirstOurs
                : StoreHeader.Read(_found.AsSpan(isFirstOurs ? Size : 0, Size)) is not null;
        }
    }

    private void ReadBack()
    {
        int length = _data.Read(_found, 0);
        _found.AsSpan(length).Clear();
    }

    private bool IsAsExpected(int slot) => _found.AsSpan(slot * Size, Size).SequenceEqual(_expected.AsSpan(slot * Size, Size));
}
