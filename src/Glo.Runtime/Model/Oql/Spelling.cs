namespace Glo.Model;

internal static class Spelling
{
    private const int MaxComparedLength = 64;

    /// <summary>The candidate with exactly the name, or else the only one that has it in another letter case.</summary>
    public static T? Find<T>(IEnumerable<T> candidates, Func<T, string> nameOf, string name)
        where T : class
    {
        var alike = candidates.Where(each => nameOf(each).Equals(name, StringComparison.OrdinalIgnoreCase)).ToList();
        return alike is [var only] ? only : alike.Find(each => nameOf(each) == name);
    }

    /// <summary>The name at the smallest edit distance from a misspelt one, or null if there are no names.</summary>
    public static string? Nearest(string misspelt, IEnumerable<string> names)
    {
        string typed = misspelt[..Math.Min(misspelt.Length, MaxComparedLength)].ToUpperInvariant();
        return names.MinBy(name => Distance(typed, name.ToUpperInvariant()));
    }

    private static int Distance(string from, string to)
    {
        int[] costs = [.. Enumerable.Range(0, to.Length + 1)];
        for (int i = 1; i <= from.Length; i++)
        {
            int diagonal = costs[0];
            costs[0] = i;
            for (int j = 1; j <= to.Length; j++)
            {
                int replaced = diagonal + (from[i - 1] == to[j - 1] ? 0 : 1);
                diagonal = costs[j];
                costs[j] = Math.Min(replaced, Math.Min(costs[j], costs[j - 1]) + 1);
            }
        }

        return costs[^1];
    }
}
