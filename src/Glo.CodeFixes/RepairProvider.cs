using System.Collections.Immutable;
using Microsoft.CodeAnalysis.CodeActions;

namespace Glo.CodeFixes;

/// <summary>Offers repairs one by one, and for a whole document, project or solution.</summary>
public abstract class RepairProvider(params string[] ids) : CodeFixProvider
{
    public sealed override ImmutableArray<string> FixableDiagnosticIds { get; } = [.. ids];

    /// <summary>Of two insertions at one position, whether that for the later diagnostic comes first.</summary>
    protected virtual bool InsertsInReverse => false;

    public sealed override FixAllProvider GetFixAllProvider() => FixAllProvider.Create(FixAllAsync);

    public sealed override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        var file = await SourceFile.ReadAsync(context.Document, context.CancellationToken).ConfigureAwait(false);
        foreach (var diagnostic in context.Diagnostics)
        {
            foreach (var repair in Repairs(diagnostic, file))
            {
                var action = CodeAction.Create(
                    repair.Title, _ => Task.FromResult(Apply(repair.Changes, context.Document, file)), repair.Kind);
                context.RegisterCodeFix(action, diagnostic);
            }
        }
    }

    protected abstract IEnumerable<Repair> Repairs(Diagnostic diagnostic, SourceFile file);

    private static Document Apply(IEnumerable<TextChange> changes, Document document, SourceFile file)
    {
        // Repairs may share an edit, as two nested classes do that of their outer class.
        List<TextChange> kept = [];
        foreach (var change in changes.Distinct().OrderBy(change => change.Span.Start))
        {
            if (kept.Count == 0 || kept[^1].Span.End <= change.Span.Start)
            {
                kept.Add(change);
            }
        }

        return document.WithText(file.Text.WithChanges(kept));
    }

    private async Task<Document?> FixAllAsync(FixAllContext context, Document document, ImmutableArray<Diagnostic> diagnostics)
    {
        var file = await SourceFile.ReadAsync(document, context.CancellationToken).ConfigureAwait(false);
        var repairs = diagnostics.OrderBy(diagnostic => diagnostic.Location.SourceSpan.Start)
            .SelectMany(diagnostic => Repairs(diagnostic, file))
            .Where(repair => repair.Kind == context.CodeActionEquivalenceKey);
        return Apply((InsertsInReverse ? repairs.Reverse() : repairs).SelectMany(repair => repair.Changes), document, file);
    }
}
