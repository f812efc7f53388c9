namespace Glo.Common;

/// <summary>Which of a range's rows a scan delivers.</summary>
internal readonly record struct ScanWindow(int Limit, bool Descending = false, long Skip = 0)
{
    public static ScanWindow All => new(int.MaxValue);
}
