using Microsoft.CodeAnalysis.CSharp;

namespace Glo.CodeFixes.Model;

/// <summary>Turns a method named <c>OnLoaded</c> into the hook that Glo calls.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class OnLoadedFix() : RepairProvider("GLO010")
{
    protected override IEnumerable<Repair> Repairs(Diagnostic diagnostic, SourceFile file)
    {
        // Other code may call a method that is not private.
        if (file.NodeOf(diagnostic) is MethodDeclarationSyntax { Identifier.ValueText: "OnLoaded" } method
            && method.ReturnType is PredefinedTypeSyntax { Keyword.ValueText: "void" }
            && method.Modifiers.All(modifier => modifier.IsKind(SyntaxKind.PrivateKeyword)))
        {
            var partial = Edits.Insert(method.ReturnType.SpanStart, "partial ");
            yield return new Repair("Make it 'partial void OnLoaded()'", [.. method.Modifiers.Select(Edits.Remove), partial]);
        }
    }
}
