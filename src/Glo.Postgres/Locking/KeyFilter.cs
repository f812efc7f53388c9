namespace Glo.Postgres;

/// <summary>
/// A bit for each hash of a large reservation, so that others read one byte to rule out a key instead of all the hashes.
/// glo_blocking_key in additions.sql reads it.
/// </summary>
internal static class KeyFilter
{
    /// <summary>Fewer keys get a row each. Blocks are tested one by one, so they must be few.</summary>
    private const int MinKeys = 2048;

    /// <summary>Gives one false positive in 64.</summary>
    private const int BytesPerKey = 8;

    /// <summary>Empty if the keys are too few for a block.</summary>
    public static byte[] Of(long[] hashes)
    {
        if (hashes.Length < MinKeys)
        {
            return [];
        }

        byte[] filter = new byte[hashes.Length * BytesPerKey];
        foreach (long hash in hashes)
        {
            filter[((hash & long.MaxValue) >> 3) % filter.Length] |= (byte)(1 << (int)(hash & 7));
        }

        return filter;
    }
}
