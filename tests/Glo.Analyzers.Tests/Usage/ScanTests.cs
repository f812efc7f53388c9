using Glo.Analyzers.Tests.Support;

namespace Glo.Analyzers.Tests.Usage;

internal sealed class ScanTests() : SnippetFixture([.. Scans, .. Intended])
{
    private static readonly string[] Scans =
    [
        "Func<Album, bool> test = a => a.IsLive; albums.[|Where|](test);",
        "albums.[|Where|]((a, index) => index > 1);",
        "albums.ByTitle.[|Average|](a => a.Year);",
        "albums.ByTitle.[|ElementAtOrDefault|](3);",
        "albums.[|SkipWhile|](a => a.IsLive);",
        "albums?.[|MaxBy|](a => a.Title, StringComparer.Ordinal);",
        "albums.OrderBy(a => a.Year).[|TakeLast|](2);",
        "albums.[|Contains|](album, null);",
        "albums.[|Take|](1..3);",
        "session.All<Artist>().[|OfType<IDisposable>|]();",
        "Enumerable.[|Count|](albums);",
    ];

    private static readonly string[] Intended =
    [
        "albums.Where(a => a.IsLive).OrderBy(a => a.Year).Skip(1).Take(2).Count();",
        "albums.AsEnumerable().Average(a => a.Year); ((IEnumerable<Album>)albums).Reverse();",
        "albums.Select(a => a.Score).Where(score => score > 1).Average(); albums.ToList().Contains(album);",
        "albums.ToArray(); albums.ToDictionary(a => a.Title);",
        "albums.Zip(albums); albums.SequenceEqual(albums); new[] { album }.Except(albums);",
        "albums.ByTitle.Contains(text); albums.Contains(album); albums.Reverse().ElementAt(1); albums.MaxBy(a => a.Year);",
    ];

    [TestCaseSource(nameof(Scans))]
    public void OperatorThatBindsToEnumerableIsReported(string code) => Snippets.AssertReports("GLO021", code);

    [TestCaseSource(nameof(Intended))]
    public void OperatorThatCouldDoNoBetterIsNotReported(string code) => Assert.That(Snippets.DiagnosticsOf(code), Is.Empty);
}
