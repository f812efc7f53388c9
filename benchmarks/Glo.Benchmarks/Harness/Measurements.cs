using System.Diagnostics;

namespace Glo.Benchmarks;

/// <summary>
/// Times work for several contenders, and insists that their answers agree. The caller lets them take turns within each
/// round, so that a change in the machine's speed hits all alike. The others are compared with the first.
/// </summary>
internal sealed class Measurements
{
    private readonly OrderedDictionary<string, OrderedDictionary<string, List<double>>> _times = [];
    private readonly Dictionary<string, long> _answers = [];

    public IEnumerable<string> Works => _times.Keys;

    public List<string> Contenders => [.. _times.Values.SelectMany(times => times.Keys).Distinct()];

    /// <summary>Runs rounds after some that let the JIT finish and do not count.</summary>
    public static Measurements Of(int warmUps, int rounds, Action<Measurements> round)
    {
        Measurements ignored = new(), counted = new();
        for (int i = -warmUps; i < rounds; i++)
        {
            round(i < 0 ? ignored : counted);
        }

        return counted;
    }

    /// <summary>Runs work that returns a checksum of what it read, and notes the microseconds for each operation.</summary>
    public void Time(string work, string contender, int operations, Func<long> run, bool mustAgree = true)
    {
        GC.Collect();
        long start = Stopwatch.GetTimestamp();
        long answer = run();
        Add(work, contender, Stopwatch.GetElapsedTime(start).TotalMicroseconds / operations);
        if (mustAgree)
        {
            Agree(work, contender, answer);
        }
    }

    public void Time(string work, string contender, int operations, Action run) => Time(work, contender, operations, () =>
    {
        run();
        return 0;
    });

    public void Add(string work, string contender, double cost)
    {
        _times.TryAdd(work, []);
        _times[work].TryAdd(contender, []);
        _times[work][contender].Add(cost);
    }

    public void Agree(string question, string contender, long answer)
    {
        if (!_answers.TryAdd(question, answer) && _answers[question] != answer)
        {
            throw new InvalidOperationException($"{contender} answers {answer} to '{question}', another {_answers[question]}.");
        }
    }

    /// <summary>A contender's median over that of the first, if it did the work.</summary>
    public double? Ratio(string work, string contender) => Median(work, contender) / Median(work, Contenders[0]);

    /// <summary>Prints the medians with their ratios, and how far the second contender's ratio ranged over the rounds.</summary>
    public void Print(string title, string unit = "µs for each")
    {
        var names = Contenders;
        Console.WriteLine($"\n{title}\n\n| {unit} | {string.Join(" | ", names)} | {names[1]}, single rounds |");
        Console.WriteLine($"| --- |{string.Concat(names.Select(_ => " --: |"))} --: |");
        foreach (var (work, times) in _times)
        {
            var cells = names.Select(name => Median(work, name) is not { } median ? ""
                : name == names[0] ? Short(median) : $"{Short(median)} (**{Short(Ratio(work, name)!.Value)}×**)");
            List<double> ratios =
                [.. times.GetValueOrDefault(names[1], []).Zip(times[names[0]], (theirs, ours) => theirs / ours)];
            string range = ratios.Count == 0 ? "" : $"{Short(ratios.Min())} to {Short(ratios.Max())}";
            Console.WriteLine($"| {work} | {string.Join(" | ", cells)} | {range} |");
        }
    }

    public static string Short(double value) => value switch
    {
        >= 100 => $"{value:N0}",
        >= 10 => $"{value:F1}",
        >= 0.1 => $"{value:F2}",
        _ => $"{value:F3}",
    };

    private double? Median(string work, string contender) =>
        _times[work].TryGetValue(contender, out var values) ? values.Order().ElementAt(values.Count / 2) : null;
}
