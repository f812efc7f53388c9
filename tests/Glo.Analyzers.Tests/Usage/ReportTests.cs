using Glo.Analyzers.Tests.Support;

namespace Glo.Analyzers.Tests.Usage;

internal sealed class ReportTests() : SnippetFixture([.. InMemory, .. NoBetterAsQuery])
{
    private static readonly string[] InMemory =
    [
        "session.All<Album>().[|Select|](a => a.Title);",
        "albums.Where(a => a.IsLive).OrderBy(a => a.Year).ThenBy(a => a.Title).Take(3).[|Select|](a => new { a.Title, a.Age });",
        "albums.[|Select|](a => (a.Title, a.Artist?.Name));",
        "albums.[|Select|](a => Own.Likes(a.Title));",
        "albums.[|GroupBy|](a => a.Year).Select(g => g.Count());",
        "albums.[|SelectMany|](a => a.Tags);",
        "albums.[|Join|](session.All<Track>(), a => a.Year, t => t.Seconds, (a, t) => a.Title);",
        "albums.Where(a => a.IsLive).[|Average|](a => a.Year);",
        "using var snapshot = session.BeginSnapshot(); snapshot.All<Album>().[|AsQueryable|]();",
        "_ = from a in albums where a.IsLive [|select a.Title|];",
    ];

    private static readonly string[] NoBetterAsQuery =
    [
        "albums.AsEnumerable().Select(a => a.Title); albums.ToList().GroupBy(a => a.Year); albums.Distinct();",
        "albums.Select(a => Own.Likes(a)); albums.Select(Own.Likes); albums.Select(a => new { a, a.Year });",
        "albums.Select(a => a.IsOld()); albums.Select(a => a.Score); albums.Select(a => a.IsSelected);",
        "albums.Select(a => { return a.Title; }); albums.Select((a, index) => a.Year + index); albums.Select(a => a.Year++);",
        "albums.GroupBy(a => a.Title.Normalize()); albums.GroupBy(a => a.Title, StringComparer.CurrentCulture);",
        "foreach (var year in albums.GroupBy(a => a.Year)) { } albums.GroupBy(a => a.Year).ToList();",
        "albums.Join(new[] { 1 }, a => a.Year, year => year, (a, year) => a.Title);",
        "albums.ByTitle.Select(a => a.Year); albums.Where(\"Year > 1\").Take(1).Select(a => a.Year);",
        "Selection<Album> some = albums; some.Select(a => a.Year);",
        "albums.Count(a => albums.Select(other => other.Year).Contains(a.Order));",
        "_ = from a in albums select a;",
    ];

    [TestCaseSource(nameof(InMemory))]
    public void OperatorThatLoadsMoreThanItNeedsIsReported(string code) => Snippets.AssertReports("GLO038", code);

    [TestCaseSource(nameof(NoBetterAsQuery))]
    public void OperatorThatQueryWouldNotHelpIsNotReported(string code) => Assert.That(Snippets.DiagnosticsOf(code), Is.Empty);
}
