using Glo.Analyzers.Usage;

namespace Glo.CodeFixes.Usage;

/// <summary>Puts in the name that the analyzer suggests: the nearest in OQL, or the method for several objects.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class NameFix() : RepairProvider("GLO023", "GLO028")
{
    protected override IEnumerable<Repair> Repairs(Diagnostic diagnostic, SourceFile file)
    {
        if (diagnostic.Properties.TryGetValue(FixHints.Replacement, out var name) && name is not null)
        {
            var at = diagnostic.AdditionalLocations is [.., var last] ? last : diagnostic.Location;
            yield return new Repair($"Change to '{name}'", new TextChange(at.SourceSpan, name)) { Kind = diagnostic.Id };
        }
    }
}
