namespace Glo.Analyzers.Baseline;

/// <summary>A change that a database would refuse, with the line of the baseline that it contradicts, from 1.</summary>
internal sealed record UnsafeChange(DiagnosticDescriptor Rule, int Line, params object[] Arguments)
{
    /// <summary>The stored name of the present type that shows the change, if there is one.</summary>
    public string? Type { get; init; }

    /// <summary>The stored name of the member of that type that shows it, if there is one.</summary>
    public string? Member { get; init; }

    /// <summary>The name that the type or member is likely to have had.</summary>
    public string? FormerName { get; init; }
}
