using Microsoft.CodeAnalysis.CSharp;

namespace Glo.CodeFixes.Model;

/// <summary>Gives a type or member the name that it is likely to have had in the baseline.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class FormerNameFix() : RepairProvider("GLO031", "GLO032")
{
    private const string FormerName = nameof(FormerName);

    protected override IEnumerable<Repair> Repairs(Diagnostic diagnostic, SourceFile file)
    {
        if (!diagnostic.Properties.TryGetValue(FormerName, out var name) || name is null)
        {
            yield break;
        }

        var node = file.NodeOf(diagnostic);
        if ((node as TypeDeclarationSyntax ?? MemberSyntax.Around(node)?.Declaration) is { } declaration)
        {
            var arguments = $"({SymbolDisplay.FormatLiteral(name, quote: true)})";
            var attribute = file.Attribute(FormerName, declaration).Replace("]", arguments + "]");
            var separator = declaration is TypeDeclarationSyntax ? file.SeparatorAt(declaration) : " ";
            yield return new Repair($"Add [FormerName{arguments}]", Edits.Insert(declaration.SpanStart, attribute + separator))
            {
                Kind = FormerName,
            };
        }
    }
}
