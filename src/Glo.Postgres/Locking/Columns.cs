using Glo.LowerSeam;

namespace Glo.Postgres;

/// <summary>Ids, modes and names as the lock tables store them.</summary>
internal static class Columns
{
    private static readonly LockMode[] Modes = [LockModeRules.Reading, .. Enum.GetValues<LockMode>()];
    private static readonly short[] Rivals =
        [.. Modes.Select(mode => (short)Modes.Where(other => mode.ConflictsWith(other)).Sum(other => 1 << ((int)other + 1)))];

    public static ObjId IdOf(long obj) => new((ulong)obj);

    public static long[] Of(IEnumerable<ObjId> ids) => [.. ids.Select(id => (long)id.Bits)];

    /// <summary>The objects, the modes, and the modes that conflict with each.</summary>
    public static object[] Of(List<LockRequest> requests) =>
    [
        Of(requests.Select(request => request.Id)),
        requests.Select(request => (short)request.Mode).ToArray(),
        requests.Select(request => RivalsOf(request.Mode)).ToArray(),
    ];

    /// <summary>The column rivals: a bit mask of the modes that conflict with this one.</summary>
    public static short RivalsOf(LockMode mode) => Rivals[(int)mode + 1];

    /// <summary>The advisory locks that guard some objects or keys. All processes must agree on this.</summary>
    public static int StripesOf(IEnumerable<long> values) =>
        values.Aggregate(0, (stripes, value) => stripes | (1 << (int)(value & 15)));

    /// <summary>PostgreSQL's text cannot hold NUL or half a surrogate pair.</summary>
    public static string Storable(string name) =>
        System.Text.Encoding.UTF8.GetString(System.Text.Encoding.UTF8.GetBytes(name)).Replace('\0', '\uFFFD');
}
