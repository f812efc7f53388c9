using Glo.Analyzers.Tests.Support;

namespace Glo.Analyzers.Tests.Usage;

internal sealed class LambdaWarningTests() : SnippetFixture([.. Overridden, .. Converted, .. Quiet])
{
    private static readonly string[] Overridden =
    [
        "albums.Count(a => [|a.Artist!.Fee|] > 3);",
        "session.All<Band>().OrderBy(b => [|b.Fee|]).ToList();",
        "session.Query<Album>().Select(a => [|a.Artist!.Fee|]).ToList();",
        "(from b in session.Query<Band>() where [|b.Fee|] > 3 select b.Name).ToList();",
    ];

    private static readonly string[] Converted =
    [
        "albums.OrderBy(a => [|a.Artist!.Style|]).ToList();",
        "albums.Max(a => (Genre?)[|a.Artist!.Style|]);",
        "albums.Count(a => [|a.Artist!.Style|] > Genre.Rock);",
        "albums.Count(a => [|a.Artist!.Style|].CompareTo(Genre.Jazz) < 0);",
        "albums.Count(a => [|a.Artist!.Site|] == new Uri(\"https://example.org\"));",
        "(from a in session.Query<Artist>() orderby [|a.Style|] select a.Name).ToList();",
        "session.Query<Artist>().GroupBy(a => new { a.Name, Where = [|a.Site|] }).Count();",
    ];

    private static readonly string[] Quiet =
    [
        "albums.Count(a => a.Artist!.Rating > 3 && a.Tracks.Any(t => t.Seconds > 1));",
        "albums.Count(a => a.Artist!.Style == Genre.Rock && a.Artist.Site != null && a.Genre > Genre.Rock);",
        "var other = new Band(); albums.Count(a => a.Year > other.Fee && other.Style > Genre.Rock);",
        "session.Query<Artist>().GroupBy(a => a.Style).Count(); session.Query<Artist>().Select(a => a.Style);",
        "session.All<Artist>().ExecuteUpdate(set => set.SetProperty(a => a.Style, a => a.Style));",
        "new Band[0].AsQueryable().Where(b => b.Fee > 1).OrderBy(b => b.Style);",
    ];

    [TestCaseSource(nameof(Overridden))]
    public void AnOverriddenPropertyIsReportedAndRuns(string code)
    {
        Snippets.AssertReports("GLO019", code);
        Assert.That(Snippets.Run(code), Is.Null);
    }

    [TestCaseSource(nameof(Converted))]
    public void AConvertedMemberThatMayCompareOtherwiseIsReportedAndRuns(string code)
    {
        Snippets.AssertReports("GLO029", code);
        Assert.That(Snippets.Run(code), Is.Null);
    }

    [TestCaseSource(nameof(Quiet))]
    public void WhatCannotDifferIsNotReported(string code) => Assert.That(Snippets.DiagnosticsOf(code), Is.Empty);
}
