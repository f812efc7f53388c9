using Glo.Analyzers.Usage.Reports;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage;

/// <summary>Reports an operator of LINQ to Objects that does in memory what a selection could leave to the database.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class ScanAnalyzer() : CallAnalyzer(UsageRules.ScanInMemory)
{
    protected override Action<OperationAnalysisContext, IInvocationOperation> CheckFor(Compilation compilation) => Check;

    private static void Check(OperationAnalysisContext context, IInvocationOperation call)
    {
        if (Alternative(call.TargetMethod.Name) is { } alternative
            && call.TargetMethod.IsOfEnumerable()
            && call.ArgumentAt(0)?.Value.WithoutImplicitConversions().Type.SelectedType() is not null
            && InMemoryReport.Find(call, context.Compilation) is null)
        {
            context.ReportDiagnostic(
                Diagnostic.Create(UsageRules.ScanInMemory, call.NameSyntax().GetLocation(), call.TargetMethod.Name, alternative));
        }
    }

    /// <summary>Null for an operator that needs every object anyway.</summary>
    private static string? Alternative(string name) => name switch
    {
        "Where" or "Count" or "LongCount" or "Any" or "All" or "First" or "FirstOrDefault" or "Last" or "LastOrDefault"
            or "Single" or "SingleOrDefault" or "OrderBy" or "OrderByDescending" or "Sum" or "Min" or "Max" =>
            $"Use the selection's own {name}, which takes a lambda or an Expression",
        "Skip" or "Take" or "SkipLast" or "TakeLast" => "Use the selection's own Skip, Take and Descending",
        "ElementAt" or "ElementAtOrDefault" => "Use Skip and First",
        "SkipWhile" or "TakeWhile" => "Use Where",
        "MinBy" or "MaxBy" => "Use OrderBy or OrderByDescending, and First",
        "Order" or "OrderDescending" => "Use OrderBy or OrderByDescending",
        "Reverse" => "Use Descending",
        "Contains" => "Use Any with a lambda",
        "Average" => "Use Average on Query<T>(), or the selection's own Sum and Count",
        "OfType" => "Use All<T>() of the subclass, or Where with 'is'",
        _ => null,
    };
}
