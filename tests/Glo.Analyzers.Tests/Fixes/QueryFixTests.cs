using Glo.Analyzers.Tests.Support;
using Glo.CodeFixes.Usage;

namespace Glo.Analyzers.Tests.Fixes;

internal sealed class QueryFixTests
{
    [Test]
    public Task AllBecomesQuery() => new FixTest<QueryFix>(
        InMethod("""
            var years = session.All<Item>().Where(item => item.Not).{|GLO038:Select|}(item => item.Year).Distinct().ToList();
            session.All<Item>().{|GLO038:GroupBy|}(item => item.Year).Select(year => $"{year.Key:D4}: {year.Count()}");
            var query = session.All<Item>().{|GLO038:AsQueryable|}();
            _ = from item in session.All<Item>() {|GLO038:select item.Year|};
            """),
        InMethod("""
            var years = session.Query<Item>().Where(item => item.Not).Select(item => item.Year).Distinct().ToList();
            session.Query<Item>().GroupBy(item => item.Year).Select(year => $"{year.Key:D4}: {year.Count()}");
            var query = session.Query<Item>();
            _ = from item in session.Query<Item>() select item.Year;
            """)).RunAsync();

    [TestCase("", "using Glo.Linq;\n\n")]
    [TestCase("using System.IO;\nusing Microsoft.Win32;\n", "using System.IO;\nusing Glo.Linq;\nusing Microsoft.Win32;\n")]
    public Task ExtensionsAreImportedOnce(string before, string after) => new FixTest<QueryFix>(
        before + InMethod("""
            session.All<Item>().AsUntracked().{|GLO038:Select|}(item => item.Year);
            session.All<Item>().AsUntracked().{|GLO038:Average|}(item => item.Year);
            """),
        after + InMethod("""
            session.Query<Item>().AsUntracked().Select(item => item.Year);
            session.Query<Item>().AsUntracked().Average(item => item.Year);
            """)).RunAsync();

    [Test]
    public Task WhatWouldNotCompileOrRunIsLeft()
    {
        var code = InMethod("""
            session.All<Item>().{|GLO038:Select|}(item => (item.Year, item.Not));
            session.All<Item>().Descending().{|GLO038:Select|}(item => item.Year);
            session.All<Item>().{|GLO038:Select|}(item => item.Year).TakeWhile(year => year > 1);
            session.All<Item>().{|GLO038:Select|}(item => item.Year).Where(year => DateTime.IsLeapYear(year));
            session.All<Item>().{|GLO038:Select|}(item => item.Year).Where(year => { return DateTime.IsLeapYear(year); });
            session.All<Item>().{|GLO038:Select|}(item => item.Year.ToString("D4")).Distinct();
            var kept = session.All<Item>().{|GLO038:Select|}(item => item.Year);
            var items = session.All<Item>(); items.{|GLO038:Select|}(item => item.Year);
            """);
        return new FixTest<QueryFix>(code, code).RunAsync();
    }

    private static string InMethod(string body) => $"class Code {{ void Run(GloSession session) {{\n{body}\n}} }}";
}
