using System.Text;

namespace Glo.Common;

/// <summary>
/// Unicode's forms NFD and NFC. <see cref="string.Normalize()"/> will not do for a key: it depends on the host's ICU, and with
/// InvariantGlobalization it returns the text as it is. A lone surrogate becomes U+FFFD, as it does in UTF-8.
/// </summary>
internal static class Normalization
{
    // Hangul syllables are computed: a leading consonant, a vowel and perhaps a trailing consonant.
    private const int FirstSyllable = 0xAC00, FirstLead = 0x1100, FirstVowel = 0x1161, NoTrail = 0x11A7;
    private const int Leads = 19, Vowels = 21, Trails = 28;

    private static readonly Dictionary<int, int> Classes = [];
    private static readonly Dictionary<int, int[]> Parts = [];
    private static readonly Dictionary<(int First, int Second), int> Composites = [];

    static Normalization()
    {
        foreach (int[] run in EntriesOf(NormalizationTables.CombiningClasses).Select(NumbersOf))
        {
            for (int point = run[0]; point <= run[1]; point++)
            {
                Classes[point] = run[2];
            }
        }

        foreach (string entry in EntriesOf(NormalizationTables.Decompositions))
        {
            int[] points = NumbersOf(entry);
            Parts[points[0]] = points[1..];
            if (entry.Contains('=', StringComparison.Ordinal))
            {
                Composites[(points[1], points[2])] = points[0];
            }
        }
    }

    public static string Decompose(string text) => TextOf(PartsOf(text));

    public static string Compose(string text)
    {
        List<int> points = [];
        int starter = -1;
        foreach (int point in PartsOf(text))
        {
            bool reachesStarter = starter >= 0 && (starter == points.Count - 1 || ClassOf(points[^1]) < ClassOf(point));
            if (reachesStarter && CompositeOf(points[starter], point) is { } composite)
            {
                points[starter] = composite;
                continue;
            }

            starter = ClassOf(point) == 0 ? points.Count : starter;
            points.Add(point);
        }

        return TextOf(points);
    }

    private static List<int> PartsOf(string text)
    {
        List<int> points = [];
        foreach (var rune in text.EnumerateRunes())
        {
            AddParts(rune.Value, points);
        }

        return points;
    }

    private static void AddParts(int point, List<int> points)
    {
        if (IsSyllable(point))
        {
            var (pair, trail) = Math.DivRem(point - FirstSyllable, Trails);
            points.Add(FirstLead + (pair / Vowels));
            points.Add(FirstVowel + (pair % Vowels));
            if (trail > 0)
            {
                points.Add(NoTrail + trail);
            }
        }
        else if (Parts.TryGetValue(point, out int[]? parts))
        {
            Array.ForEach(parts, part => AddParts(part, points));
        }
        else
        {
            // The marks on one letter stand in the order of their classes.
            int position = points.Count;
            while (position > 0 && ClassOf(point) > 0 && ClassOf(points[position - 1]) > ClassOf(point))
            {
                position--;
            }

            points.Insert(position, point);
        }
    }

    private static int? CompositeOf(int first, int second)
    {
        if (first is >= FirstLead and < FirstLead + Leads && second is >= FirstVowel and < FirstVowel + Vowels)
        {
            return FirstSyllable + ((((first - FirstLead) * Vowels) + second - FirstVowel) * Trails);
        }

        if (IsSyllable(first) && (first - FirstSyllable) % Trails == 0 && second is > NoTrail and < NoTrail + Trails)
        {
            return first + second - NoTrail;
        }

        return Composites.TryGetValue((first, second), out int composite) ? composite : null;
    }

    private static bool IsSyllable(int point) => point is >= FirstSyllable and < FirstSyllable + (Leads * Vowels * Trails);

    private static int ClassOf(int point) => Classes.GetValueOrDefault(point);

    private static string TextOf(List<int> points) => string.Concat(points.Select(point => new Rune(point).ToString()));

    private static string[] EntriesOf(string table) => table.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);

    private static int[] NumbersOf(string entry) =>
        Array.ConvertAll(entry.Split('-', '=', '>', '+'), number => Convert.ToInt32(number, 16));
}
