namespace Glo.CodeFixes.Model;

/// <summary>Leaves out a member that cannot be stored, or drops the question mark of a lazy reference.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class UnstorableStateFix() : RepairProvider("GLO003")
{
    protected override IEnumerable<Repair> Repairs(Diagnostic diagnostic, SourceFile file)
    {
        if (MemberSyntax.Around(file.NodeOf(diagnostic)) is not var (member, type))
        {
            return [];
        }

        return type is NullableTypeSyntax nullable && file.Model.GetTypeInfo(nullable.ElementType).Type?.Name == "OnDemand"
            ? [new("Remove the '?'", new TextChange(nullable.QuestionToken.Span, ""))]
            : [new("Mark the member [Transient]", Edits.Insert(member.SpanStart, file.Attribute("Transient", member) + " "))];
    }
}
