using Glo.Analyzers.Tests.Support;
using Microsoft.CodeAnalysis;
using static Glo.Analyzers.Tests.Usage.LambdaTable;

namespace Glo.Analyzers.Tests.Usage;

internal sealed class LambdaTests() : SnippetFixture([.. Untranslatable, .. Translatable, .. RefusedOnlyAtRunTime])
{
    [TestCaseSource(typeof(LambdaTable), nameof(Untranslatable))]
    public void ReportedPartIsRefusedAtRunTime(string code)
    {
        Snippets.AssertReports("GLO020", code);
        Assert.That(Snippets.Run(code), Is.TypeOf<QueryException>());
    }

    [TestCaseSource(typeof(LambdaTable), nameof(Translatable))]
    public void LambdaThatRunsIsNotReported(string code)
    {
        Assert.That(Snippets.Run(code), Is.Null);
        Assert.That(Snippets.DiagnosticsOf(code), Is.Empty);
    }

    [TestCaseSource(typeof(LambdaTable), nameof(RefusedOnlyAtRunTime))]
    public void WhatIsNotCertainIsLeftToTheRunTime(string code)
    {
        Assert.That(Snippets.Run(code), Is.TypeOf<QueryException>());
        Assert.That(Snippets.DiagnosticsOf(code), Is.Empty);
    }

    [Test]
    public void MessageNamesThePartAndTheReason() => Assert.That(
        Snippets.MessageOf(Untranslatable[0]),
        Does.StartWith("Cannot translate 'a.Score' into a query, because Album.Score is transient, or computed by more"));

    [Test]
    public void CompiledPropertyMayWrapAField()
    {
        var model = MetadataReference.CreateFromImage(new TestProject([Sources.Model], "Model").Emit());
        var project = new TestProject([Sources.Method("albums.Where(a => a.Copies > 1).Where(a => a.IsOld());")], "Test", model);

        Assert.That(project.DiagnosticsIn(0).Single().ToString(), Does.Contain("GLO020").And.Contain("a.IsOld()"));
    }
}
