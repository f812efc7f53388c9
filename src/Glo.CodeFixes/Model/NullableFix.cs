namespace Glo.CodeFixes.Model;

/// <summary>Lets a member hold the null that a delete would give it.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class NullableFix() : RepairProvider("GLO013")
{
    protected override IEnumerable<Repair> Repairs(Diagnostic diagnostic, SourceFile file) =>
        MemberSyntax.Around(file.NodeOf(diagnostic)) is var (member, type) && !IsWrapper(file.Model.GetDeclaredSymbol(member))
            ? [new("Make the member nullable", Edits.Insert(type.Span.End, "?"))]
            : [];

    // For a property that only wraps a field, the field's type would have to change.
    private static bool IsWrapper(ISymbol? member) => member is IPropertySymbol property
        && !property.ContainingType.GetMembers().OfType<IFieldSymbol>()
            .Any(field => SymbolEqualityComparer.Default.Equals(field.AssociatedSymbol, property));
}
