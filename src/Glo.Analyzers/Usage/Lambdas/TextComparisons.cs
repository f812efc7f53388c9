using Microsoft.CodeAnalysis.Operations;

namespace Glo.Analyzers.Usage.Lambdas;

internal static class TextComparisons
{
    /// <summary>Refuses a <see cref="StringComparison"/> or a <see cref="StringComparer"/> that names a culture.</summary>
    public static Obstacle? Check(IOperation? option) =>
        option?.WithoutImplicitConversions() is IMemberReferenceOperation { Member: var member } named
        && member.ContainingType?.ToDisplayString() is "System.StringComparison" or "System.StringComparer"
        && member.Name.Contains("Culture")
            ? new Obstacle(named, "the database compares text only as Ordinal or OrdinalIgnoreCase does")
            : null;
}
