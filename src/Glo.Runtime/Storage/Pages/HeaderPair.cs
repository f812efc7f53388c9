using Glo.Common;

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

    /// <summary>The header that may be torn or old. It is written first, while the other still stands.</summary>
    private int _weaker;

    private bool _wasSettled;

    /// <summary>Whether a crash or a full disk has left the weaker header torn, or at the checkpoint before.</summary>
    private volatile bool _isUneven;

    private HeaderPair(IFile data, StoreHealth health, byte[] pages, StoreHeader current, int weaker)
    {
        (_data, _health, _expected, Current, _weaker) = (data, health, pages, current, weaker);
        NoteEvenness();
    }

    public StoreHeader Current { get; private set; }

    /// <summary>Whether the disk surely has the current header twice, so that what an older one needs may go.</summary>
    public bool IsCertain => _wasSettled && !_isUneven && _health.Failure is null;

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
            ? new HeaderPair(data, health ?? new StoreHealth(), [.. pages[0], .. pages[1]], current, weaker: 1 - newer)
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
    /// Makes durable what was read. The last process may have left a header in the system's cache only, and after a failed
    /// flush a flush alone would not write it. Writing the same bytes again cannot tear a header that is on the disk.
    /// </summary>
    public void Settle()
    {
        if (_wasSettled)
        {
            return;
        }

        RequireOwnership();
        _data.Write(_expected, 0);
        _health.Flush(_data);
        _wasSettled = true;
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

    /// <summary>
    /// Ends all writing if the file is no longer this process's. One that got past the locks has written its own header first.
    /// </summary>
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
    /// <exception cref="DiskFullException">If the store is still healthy, the header before stands.</exception>
    public void Switch(StoreHeader header)
    {
        header = header with { Sequence = Current.Sequence + 1 };
        byte[] page = header.ToPage();
        RequireOwnership();
        try
        {
            WriteDurably(page, _weaker);
            Current = header;
            _weaker = 1 - _weaker;
            WriteDurably(page, _weaker);
        }
        catch (DiskFullException) when (ReferenceEquals(Current, header) && _health.Failure is null)
        {
            // The switch has happened, as the next open takes the newer header.
        }
        finally
        {
            NoteEvenness();
        }
    }

    /// <summary>Makes the weaker header like the other, if it is not. The pair must have been settled.</summary>
    public void Level()
    {
        if (_isUneven && _wasSettled)
        {
            RequireOwnership();
            WriteDurably(Current.ToPage(), _weaker);
            _isUneven = false;
        }
    }

    private void NoteEvenness() => _isUneven = !_expected.AsSpan(0, Size).SequenceEqual(_expected.AsSpan(Size));

    private void WriteDurably(byte[] page, int slot)
    {
        DiskFullException? refusal;
        try
        {
            refusal = TryWrite(page, slot);
            if (refusal is null)
            {
                _data.Flush();
            }
        }
        catch (Exception exception)
        {
            _health.Fail(exception);
            throw;
        }

        if (refusal is not null)
        {
            throw refusal;
        }
    }

    /// <summary>Returns the disk's refusal, if that has left no such header.</summary>
    private DiskFullException? TryWrite(byte[] page, int slot)
    {
        lock (_gate)
        {
            var expected = _expected.AsSpan(slot * Size, Size);
            try
            {
                _data.Write(page, slot * Size);
                page.CopyTo(expected);
                return null;
            }
            catch (DiskFullException refusal)
            {
                _data.Read(expected, slot * Size);
                return expected.SequenceEqual(page) ? null : refusal;
            }
        }
    }

    /// <summary>One header that is merely damaged or unreadable is nobody's, and the next switch mends it.</summary>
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

            bool isFirstOurs = IsAsExpected(0), isSecondOurs = IsAsExpected(1);
            return isFirstOurs == isSecondOurs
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
