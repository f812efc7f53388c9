namespace Glo.Analyzers.Usage.Lambdas;

/// <summary>What an operator does with the result of a lambda.</summary>
internal enum LambdaRole
{
    /// <summary>It tests, adds up, flattens or stores it.</summary>
    Value,

    /// <summary>It sorts by it, or finds its extreme.</summary>
    Order,

    /// <summary>It groups or joins by it.</summary>
    Key,

    /// <summary>It assigns to it.</summary>
    Target,

    /// <summary>It makes it the row. The database computes only what later operators use, and the program the rest.</summary>
    Projection,
}
