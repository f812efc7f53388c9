namespace Glo.Analyzers.Usage;

/// <summary>The mistakes in calls to Glo. An error is certain to throw. Each has a section in docs/diagnostics.md.</summary>
internal static class UsageRules
{
    private const string Category = "Glo.Usage";

    public static readonly DiagnosticDescriptor OverriddenInLambda = Warning(
        "GLO019",
        "A lambda uses an overridden property",
        "'{1}' overrides '{0}', so each run of this query loads all objects of that class to call the getter, and uses no index "
        + "on it. Store the value that you search by in a member that is not overridden.");

    public static readonly DiagnosticDescriptor ComparedAsStored = Warning(
        "GLO029",
        "A converted member is compared in its stored form",
        "The database compares what the converter of '{0}' stores, which may not {1} as the values do. Make sure that it does "
        + "and turn this warning off, or call AsEnumerable() first to run the lambda in memory.");

    public static readonly DiagnosticDescriptor UntranslatableLambda = Error(
        "GLO020",
        "A lambda cannot be translated into a query",
        "Cannot translate '{0}' into a query, because {1}. "
        + "Rewrite it, or call AsEnumerable() first to run it in memory on every object.");

    public static readonly DiagnosticDescriptor ScanInMemory = Warning(
        "GLO021",
        "A LINQ operator runs in memory",
        "This '{0}' loads the objects and runs in memory. {1}, or call AsEnumerable() first if that is intended.");

    public static readonly DiagnosticDescriptor ReportInMemory = Warning(
        "GLO038",
        "A projection or grouping runs in memory",
        "This '{0}' loads every selected object and runs in memory. Start from Query<{1}>() to run it in the database, "
        + "or call AsEnumerable() first if that is intended.");

    public static readonly DiagnosticDescriptor InvalidOql = Error(
        "GLO022", "OQL is not valid", "The OQL is not valid: {0}. {1}.");

    // Only a warning, because the database may have classes that this project cannot see.
    public static readonly DiagnosticDescriptor UnknownOqlName = Warning(
        "GLO023", "OQL has an unknown name", "{0} '{1}'. {2}.");

    public static readonly DiagnosticDescriptor BuiltOql = Warning(
        "GLO024",
        "OQL is built from values",
        "'{0}' becomes part of the OQL text, where a quote or the culture can change what the query means. "
        + "Write $1 in its place, and pass it as an argument.");

    public static readonly DiagnosticDescriptor NeverCommitted = Warning(
        "GLO025",
        "A transaction is never committed",
        "This transaction is never committed, so its changes are lost. Call Commit(), or Rollback() if that is intended.");

    public static readonly DiagnosticDescriptor NeverDisposed = Warning(
        "GLO026",
        "A transaction is never disposed",
        "This transaction is never disposed, so it can stay open and take in the session's later changes. "
        + "Declare it with 'using'.");

    public static readonly DiagnosticDescriptor DiscardedLock = Warning(
        "GLO027",
        "A lock is discarded",
        "The lock that '{0}' returns is discarded, so it is held until the session closes. Keep it in a 'using' variable.");

    public static readonly DiagnosticDescriptor NotPersistent = Error(
        "GLO028", "A type is not persistent", "'{0}' needs a persistent class, which '{1}' is not. {2}.");

    private static DiagnosticDescriptor Error(string id, string title, string message) =>
        new(id, title, message, Category, DiagnosticSeverity.Error, isEnabledByDefault: true);

    private static DiagnosticDescriptor Warning(string id, string title, string message) =>
        new(id, title, message, Category, DiagnosticSeverity.Warning, isEnabledByDefault: true);
}
