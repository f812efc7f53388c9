using System.Collections.Immutable;
using Glo.Generators.Reading;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Glo.Analyzers;

/// <summary>Lets an assembly extend a schema under the same name, without a warning at each use of its own creator.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class CreatorConflictSuppressor : DiagnosticSuppressor
{
    private static readonly SuppressionDescriptor OwnCreatorWins =
        new("GLOS001", "CS0436", "The creator of this assembly's schema is meant to hide that of a referenced assembly.");

    public override ImmutableArray<SuppressionDescriptor> SupportedSuppressions { get; } = [OwnCreatorWins];

    public override void ReportSuppressions(SuppressionAnalysisContext context)
    {
        foreach (var diagnostic in context.ReportedDiagnostics)
        {
            if (diagnostic.Location.SourceTree is not { } tree)
            {
                continue;
            }

            var name = tree.GetRoot(context.CancellationToken)
                .FindNode(diagnostic.Location.SourceSpan, getInnermostNodeForTie: true);
            var symbol = context.GetSemanticModel(tree).GetSymbolInfo(name, context.CancellationToken).Symbol;
            if (symbol is INamedTypeSymbol { BaseType: { } parent } && parent.IsGlo("ObjCreator"))
            {
                context.ReportSuppression(Suppression.Create(OwnCreatorWins, diagnostic));
            }
        }
    }
}
