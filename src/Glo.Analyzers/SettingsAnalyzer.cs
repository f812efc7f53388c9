using System.Collections.Immutable;
using Glo.Generators.Diagnostics;
using Glo.Generators.Reading;
using Glo.Generators.Reading.Members;
using Glo.Generators.Reading.Values;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Glo.Analyzers;

/// <summary>Checks the attributes that hold for many members at once: those of the assembly, a type or an enum.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class SettingsAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
        [Rules.BadConverter, Rules.InvalidName, Rules.FormerNameClash, Rules.MisplacedAttribute];

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.RegisterSymbolAction(CheckType, SymbolKind.NamedType);
        context.RegisterSyntaxNodeAction(CheckAssembly, SyntaxKind.CompilationUnit);
    }

    private static void CheckType(SymbolAnalysisContext context)
    {
        var type = (INamedTypeSymbol)context.Symbol;
        var problems = new Problems();
        foreach (var attribute in type.Attributes(GloAttributes.Converter))
        {
            ValueConversion.Check(
                attribute, conversion => type.IsSame(conversion.Value.OriginalDefinition), $"'{type.Short()}'", problems);
        }

        if (type.TypeKind == TypeKind.Enum)
        {
            FormerNames.CheckEnum(type, problems);
        }
        else if (type.Attribute(GloAttributes.FormerName) is { } former && type.StoredKind() is null)
        {
            AttributePlacement.Report(
                former, type.Short(), "the type is neither [Persistent] nor [Embedded]", "Remove the attribute", problems);
        }

        problems.ReportTo(context.ReportDiagnostic);
    }

    private static void CheckAssembly(SyntaxNodeAnalysisContext context)
    {
        if (context.Node is not CompilationUnitSyntax { AttributeLists.Count: > 0 } file)
        {
            return;
        }

        var problems = new Problems();
        var attributes = context.Compilation.Assembly.GetAttributes();
        foreach (var attribute in attributes.Where(found => found.Location()?.SourceTree == file.SyntaxTree))
        {
            if (attribute.Is(GloAttributes.Converter))
            {
                ValueConversion.Check(attribute, _ => true, "any type", problems);
            }
            else if (attribute.Is(GloAttributes.GloSchema) && attribute.Argument<string>(0) is { } name
                && !AssemblyReader.IsValidName(name))
            {
                problems.Report(Rules.InvalidName, attribute.Location(), name, "a schema's name", "Use an identifier");
            }
        }

        problems.ReportTo(context.ReportDiagnostic);
    }
}
