namespace Glo.Analyzers.Baseline;

internal static class LikelyRenames
{
    /// <summary>Pairs what is gone with what is new, where each of the two fits nothing but the other.</summary>
    public static Dictionary<T, T> Find<T>(IEnumerable<T> gone, IReadOnlyList<T> added, Func<T, T, bool> fits)
        where T : class
    {
        var pairs = gone.SelectMany(old => added.Where(fresh => fits(old, fresh)).Select(fresh => (Old: old, New: fresh)))
            .ToList();
        var byOld = pairs.ToLookup(pair => pair.Old);
        var byNew = pairs.ToLookup(pair => pair.New);
        return pairs.Where(pair => byOld[pair.Old].Count() == 1 && byNew[pair.New].Count() == 1)
            .ToDictionary(pair => pair.Old, pair => pair.New);
    }
}
