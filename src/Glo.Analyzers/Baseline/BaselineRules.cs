using System.Collections.Immutable;

namespace Glo.Analyzers.Baseline;

/// <summary>The errors against a baseline. Each has a section in docs/schema-baseline.md.</summary>
internal static class BaselineRules
{
    /// <summary>The property of a diagnostic that holds the former name of what it is reported on.</summary>
    public const string FormerNameProperty = "FormerName";

    private const string Accept = "'dotnet build -p:GloAcceptSchema=true'";
    private const string Migrate = $"or write a migration (GloOptions.Migrations) and accept the new baseline with {Accept}.";

    public static readonly DiagnosticDescriptor TypeRemoved = Error(
        "GLO031",
        "A class or embedded type of the baseline is gone",
        $"The baseline has the {{0}} '{{1}}', which is gone. Undo that, {{2}}, {Migrate}");

    public static readonly DiagnosticDescriptor MemberRemoved = Error(
        "GLO032", "A member of the baseline is gone", $"The baseline stores '{{0}}', which is gone. Undo that, {{1}}, {Migrate}");

    public static readonly DiagnosticDescriptor TypeChanged = Error(
        "GLO033",
        "A member's type does not hold that of the baseline",
        $"'{{0}}' is {{1}} in the baseline, and {{2}} is no widening of that. Undo the change, {Migrate}");

    public static readonly DiagnosticDescriptor HierarchyChanged = Error(
        "GLO034",
        "A type has lost its base or become abstract",
        $"'{{0}}' {{1}}, so what was stored under the baseline would not load. Undo that, {Migrate}");

    public static readonly DiagnosticDescriptor EnumValueChanged = Error(
        "GLO035",
        "An enum value of the baseline is gone or renumbered",
        $"In the baseline '{{0}}' can hold {{1}}, which {{2}}. Undo that,{{3}} {Migrate}");

    public static readonly DiagnosticDescriptor Unreadable = Error(
        "GLO036",
        "The baseline cannot be read",
        "Line {1} of the baseline {0} cannot be read, because {2}. Correct it, or restore the released file. "
        + "If the file is no baseline, set GloBaselineFolder to another folder.");

    public static readonly DiagnosticDescriptor SchemaRemoved = Error(
        "GLO037",
        "The schema of a baseline is gone",
        "{0} is the baseline of the schema '{1}', which the project no longer has. "
        + "Undo that, give the file the schema's new name, or delete it.");

    public static ImmutableArray<DiagnosticDescriptor> All =>
        [TypeRemoved, MemberRemoved, TypeChanged, HierarchyChanged, EnumValueChanged, Unreadable, SchemaRemoved];

    private static DiagnosticDescriptor Error(string id, string title, string message) =>
        new(id, title, message, "Glo", DiagnosticSeverity.Error, isEnabledByDefault: true);
}
