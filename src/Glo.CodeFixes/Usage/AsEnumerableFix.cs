using Microsoft.CodeAnalysis.Operations;

namespace Glo.CodeFixes.Usage;

/// <summary>Says that an operator is meant to run in memory.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class AsEnumerableFix() : RepairProvider("GLO021", "GLO038")
{
    protected override IEnumerable<Repair> Repairs(Diagnostic diagnostic, SourceFile file) =>
        file.NodeOf(diagnostic) is SimpleNameSyntax name
        && name.FirstAncestorOrSelf<InvocationExpressionSyntax>() is { } syntax
        && file.Model.GetOperation(syntax) is IInvocationOperation call
            ? [new("Call AsEnumerable() first", Insertions(name, call.Arguments.First(IsSource)))]
            : [];

    private static bool IsSource(IArgumentOperation argument) => argument.Parameter?.Ordinal == 0;

    private static TextChange[] Insertions(SimpleNameSyntax name, IArgumentOperation source) => source switch
    {
        // The operator is called as a static method, perhaps in a file that does not import it as an extension.
        { IsImplicit: false, Syntax: ArgumentSyntax { Expression: var selection } } =>
        [
            Edits.Insert(selection.SpanStart, $"{Qualifier(name)}AsEnumerable("),
            Edits.Insert(selection.Span.End, ")"),
        ],
        _ => [Edits.Insert(name.SpanStart, "AsEnumerable().")],
    };

    private static string Qualifier(SimpleNameSyntax name) =>
        name.Parent is MemberAccessExpressionSyntax access ? $"{access.Expression}." : "";
}
