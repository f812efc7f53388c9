using Glo.Generators.Reading;
using Glo.Generators.Reading.Members;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage.Lambdas;

/// <summary>Warns where a lambda uses a property that a subclass overrides, so that the query has to load objects.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class OverrideAnalyzer() : CallAnalyzer(UsageRules.OverriddenInLambda)
{
    protected override Action<OperationAnalysisContext, IInvocationOperation> CheckFor(Compilation compilation)
    {
        var overriders = new Lazy<ILookup<string, INamedTypeSymbol>>(() => FindOverriders(compilation));
        return (context, call) => Check(context, call, overriders);
    }

    private static ILookup<string, INamedTypeSymbol> FindOverriders(Compilation compilation) =>
        compilation.GetSymbolsWithName(_ => true, SymbolFilter.Type).OfType<INamedTypeSymbol>()
            .Where(type => type.StoredKind() is not null)
            .SelectMany(type => Redeclarations.Of(type).Where(member => member.IsOverride).Select(member => (member.Name, type)))
            .ToLookup(each => each.Name, each => each.type);

    private static void Check(
        OperationAnalysisContext context, IInvocationOperation call, Lazy<ILookup<string, INamedTypeSymbol>> overriders)
    {
        foreach (var access in Lambda.OfQuery(call).SelectMany(lambda => lambda.MemberAccesses()))
        {
            if (access is { Member: { IsVirtual: true } or { IsOverride: true }, Instance.Type: INamedTypeSymbol holder }
                && overriders.Value[access.Member.Name].FirstOrDefault(type => AreRelated(type, holder)) is { } overrider)
            {
                context.ReportDiagnostic(Diagnostic.Create(
                    UsageRules.OverriddenInLambda, access.Syntax.GetLocation(), access.Member.Name, overrider.Name));
            }
        }
    }

    private static bool AreRelated(INamedTypeSymbol first, INamedTypeSymbol second) =>
        first.SelfAndAncestors().Any(second.IsSame) || second.Ancestors().Any(first.IsSame);
}
