namespace Glo.CodeFixes.Model;

/// <summary>Makes the subclass of a persistent class persistent.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class PersistentSubclassFix() : RepairProvider("GLO005")
{
    protected override IEnumerable<Repair> Repairs(Diagnostic diagnostic, SourceFile file)
    {
        if (file.NodeOf(diagnostic) is TypeDeclarationSyntax type)
        {
            var attribute = Edits.Insert(type.SpanStart, file.Attribute("Persistent", type) + file.SeparatorAt(type));
            yield return new Repair("Mark the class [Persistent]", [attribute, .. Edits.MakePartial(type)]);
        }
    }
}
