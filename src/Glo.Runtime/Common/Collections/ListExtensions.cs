using System.Runtime.InteropServices;

namespace Glo;

internal static class ListExtensions
{
    private const int RetainedCapacity = 4096;

    /// <summary>Keeps the first items. A list that is emptied also releases an unusually large array.</summary>
    public static void Truncate<T>(this List<T> list, int count)
    {
        if (count < list.Count || list.Capacity > RetainedCapacity)
        {
            Shorten(list, count);
        }
    }

    /// <summary>Adds items for the caller to fill.</summary>
    public static Span<T> Extend<T>(this List<T> list, int count)
    {
        CollectionsMarshal.SetCount(list, list.Count + count);
        return CollectionsMarshal.AsSpan(list)[^count..];
    }

    private static void Shorten<T>(List<T> list, int count)
    {
        CollectionsMarshal.SetCount(list, Math.Min(count, list.Count));
        if (count == 0 && list.Capacity > RetainedCapacity)
        {
            list.Capacity = 0;
        }
    }
}
