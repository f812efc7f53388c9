namespace Glo.Analyzers.Usage.Lambdas;

/// <summary>A part of a lambda that the database is certain to refuse.</summary>
internal sealed record Obstacle(IOperation Part, string Reason);

internal static class Obstacles
{
    public static Obstacle? FirstFound(this IEnumerable<Obstacle?> results) => results.FirstOrDefault(found => found is not null);
}
