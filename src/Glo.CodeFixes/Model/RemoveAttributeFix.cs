namespace Glo.CodeFixes.Model;

/// <summary>Removes an attribute that does not apply where it stands.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class RemoveAttributeFix() : RepairProvider("GLO011", "GLO012", "GLO016")
{
    protected override IEnumerable<Repair> Repairs(Diagnostic diagnostic, SourceFile file) =>
        file.NodeOf(diagnostic).FirstAncestorOrSelf<AttributeSyntax>() is { Parent: AttributeListSyntax list } attribute
            ? [new($"Remove [{attribute.Name}]", Removal(attribute, list, file.Text)) { Kind = "Remove the attribute" }]
            : [];

    private static TextChange Removal(AttributeSyntax attribute, AttributeListSyntax list, SourceText text)
    {
        var all = list.Attributes;
        if (all.Count > 1)
        {
            var index = all.IndexOf(attribute);
            return index == 0
                ? Edits.Replace(attribute.SpanStart, all[1].SpanStart, "")
                : Edits.Replace(all[index - 1].Span.End, attribute.Span.End, "");
        }

        // The white space after it goes too, but no comment.
        var end = list.Span.End;
        while (end < text.Length && char.IsWhiteSpace(text[end]))
        {
            end++;
        }

        return Edits.Replace(list.SpanStart, end, "");
    }
}
