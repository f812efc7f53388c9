using System.Globalization;

namespace Glo.Generators.Diagnostics;

/// <summary>Collects what is wrong with a type. Analyzers report it; the generator only asks whether there is any.</summary>
internal sealed class Problems
{
    private readonly List<Diagnostic> _diagnostics = [];

    public string? First { get; private set; }

    public void Report(DiagnosticDescriptor rule, Location? location, params object[] arguments)
    {
        var diagnostic = Diagnostic.Create(rule, location, arguments);
        _diagnostics.Add(diagnostic);
        First ??= $"{rule.Id}: {diagnostic.GetMessage(CultureInfo.InvariantCulture)}";
    }

    public void ReportTo(Action<Diagnostic> report) => _diagnostics.ForEach(report);

    /// <summary>Makes the type unusable for an error that another type, or the compiler, reports already.</summary>
    public void BlockOn(ITypeSymbol cause) =>
        First ??= $"A stored type needs '{cause.Name}', which has errors. Build with analyzers on, and correct them.";
}
