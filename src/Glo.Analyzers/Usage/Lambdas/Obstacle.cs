namespace Glo.Analyzers.Usage.Lambdas;

/// <summary>A part of a lambda that the database is certain to refuse.</summary>
internal sealed record Obstacle(IOperation Part, string Reason);
