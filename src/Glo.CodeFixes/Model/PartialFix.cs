namespace Glo.CodeFixes.Model;

/// <summary>Makes a stored type and its outer types partial.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class PartialFix() : RepairProvider("GLO001")
{
    protected override IEnumerable<Repair> Repairs(Diagnostic diagnostic, SourceFile file) =>
        file.NodeOf(diagnostic) is TypeDeclarationSyntax type ? [new("Add 'partial'", [.. Edits.MakePartial(type)])] : [];
}
