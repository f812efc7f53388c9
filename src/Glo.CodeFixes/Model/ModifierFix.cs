using Microsoft.CodeAnalysis.CSharp;

namespace Glo.CodeFixes.Model;

/// <summary>Takes away the modifier that keeps a type from being stored.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class ModifierFix() : RepairProvider("GLO002")
{
    protected override IEnumerable<Repair> Repairs(Diagnostic diagnostic, SourceFile file)
    {
        if (file.NodeOf(diagnostic) is not TypeDeclarationSyntax type)
        {
            yield break;
        }

        foreach (var modifier in type.Modifiers.Where(word => word.Kind() is SyntaxKind.StaticKeyword or SyntaxKind.RefKeyword))
        {
            yield return new Repair($"Remove '{modifier.Text}'", Edits.Remove(modifier));
        }

        var outermost = type.AncestorsAndSelf().OfType<TypeDeclarationSyntax>().Last();
        foreach (var modifier in outermost.Modifiers.Where(word => word.IsKind(SyntaxKind.FileKeyword)))
        {
            yield return new Repair("Replace 'file' with 'internal'", new TextChange(modifier.Span, "internal"));
        }
    }
}
