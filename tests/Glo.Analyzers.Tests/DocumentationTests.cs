using Glo.Analyzers.Tests.Support;

namespace Glo.Analyzers.Tests;

internal sealed class DocumentationTests
{
    [Test]
    public void EveryRuleHasOneSectionAndEverySectionARule()
    {
        var rules = TestProject.Analyzers.SelectMany(analyzer => analyzer.SupportedDiagnostics)
            .Select(rule => $"{rule.Id}: {rule.Title}");
        var headings = Checkout.Files("docs", "*.md").SelectMany(File.ReadLines)
            .Where(line => line.StartsWith('#')).Select(line => line.TrimStart('#', ' '))
            .Where(heading => heading.StartsWith("GLO0", StringComparison.Ordinal));

        Assert.That(headings, Is.EquivalentTo(rules.Distinct()));
    }
}
