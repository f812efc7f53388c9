using System.Collections.Immutable;

namespace Glo.Generators.Diagnostics;

/// <summary>The modelling errors. Each has a section in docs/diagnostics.md or docs/schema-baseline.md.</summary>
internal static class Rules
{
    public static readonly DiagnosticDescriptor NotPartial = Error(
        "GLO001",
        "A stored type or its outer type is not partial",
        "Glo cannot add its code to '{0}', because '{1}' is not partial. Add the partial modifier.");

    public static readonly DiagnosticDescriptor UnsupportedType = Error(
        "GLO002", "This kind of type cannot be stored", "'{0}' cannot be stored, because {1}. {2}.");

    public static readonly DiagnosticDescriptor UnstorableState = Error(
        "GLO003", "A member's type cannot be stored", "'{0}' cannot be stored, because {1}. {2}.");

    public static readonly DiagnosticDescriptor BaseHasState = Error(
        "GLO004",
        "A base class has state that would not be stored",
        "'{0}' would lose '{2}' of its base class '{1}'. Mark the base class [{3}], or move that member into '{0}'.");

    public static readonly DiagnosticDescriptor SubclassNotPersistent = Error(
        "GLO005",
        "A subclass of a persistent class is not persistent",
        "'{0}' derives from the persistent class '{1}' but could not be stored. Mark it [Persistent] and make it partial.");

    public static readonly DiagnosticDescriptor TypeNameClash = Error(
        "GLO006",
        "Two types have one stored name",
        "'{0}' and '{1}' are both stored as '{2}' in schema '{3}'. "
        + "Give one another name with [Persistent(Name = \"...\")] or [Embedded(Name = \"...\")].");

    public static readonly DiagnosticDescriptor ClassIdClash = Error(
        "GLO007",
        "Two classes have one class id",
        "'{0}' and '{1}' both have ClassId {2} in schema '{3}'. Change one, or remove it to let Glo choose.");

    public static readonly DiagnosticDescriptor MemberNameClash = Error(
        "GLO008", "Two members have one stored name", "'{0}' and '{1}' are both stored as '{2}'. {3}.");

    public static readonly DiagnosticDescriptor InvalidName = Error(
        "GLO009", "A name or class id is not valid", "'{0}' is not valid as {1}. {2}.");

    public static readonly DiagnosticDescriptor ReservedName = Error(
        "GLO010", "A member has a name that Glo generates", "Glo generates a member named '{1}' in '{0}'. {2}.");

    public static readonly DiagnosticDescriptor BadIndex = Error(
        "GLO011", "An index is not valid", "Index '{0}' cannot be built, because {1}. {2}.");

    public static readonly DiagnosticDescriptor NotAReference = Error(
        "GLO012",
        "[Dependent] or [OnDelete] is on a member that is no reference",
        "[{1}] does not apply to '{0}', because {2}. {3}.");

    public static readonly DiagnosticDescriptor SetNullOnNonNullable = Error(
        "GLO013",
        "SetNull is on a reference that cannot be null",
        "A delete would set '{0}' to null, which its type does not allow. Make it nullable, or choose another DeleteRule.");

    public static readonly DiagnosticDescriptor BadConverter = Error(
        "GLO014", "A converter is not valid", "Converter '{0}' cannot be used, because {1}. {2}.");

    public static readonly DiagnosticDescriptor UnrepeatableInitializer = Error(
        "GLO015",
        "An initializer cannot run when an object is loaded",
        "A loaded object cannot run the initializer of '{0}', because it uses {1}. {2}.");

    public static readonly DiagnosticDescriptor MisplacedAttribute = Error(
        "GLO016", "An attribute would have no effect", "[{1}] has no effect on '{0}', because {2}. {3}.");

    public static readonly DiagnosticDescriptor MissingGeneratedCode = Error(
        "GLO017",
        "A stored type of another assembly has no generated code",
        "'{0}' needs '{1}', whose generated code is missing. "
        + "Reference the assembly that declares it, and build that with Glo's generator and without Glo errors.");

    public static readonly DiagnosticDescriptor StateFromAnotherGenerator = Error(
        "GLO018",
        "Stored state depends on another source generator",
        "'{0}' depends on the output of another source generator, which Glo's generator cannot see. "
        + "Declare the member, its field and its type in your own source, or mark it [Transient].");

    public static readonly DiagnosticDescriptor FormerNameClash = Error(
        "GLO030",
        "A former name is in use",
        "'{0}' cannot have the former name '{1}', because '{2}' has or claims that name too. "
        + "Remove the [FormerName], or write a migration (GloOptions.Migrations) that says where the data goes.");

    public static ImmutableArray<DiagnosticDescriptor> OfTypes =>
    [
        NotPartial, UnsupportedType, UnstorableState, BaseHasState, MemberNameClash, InvalidName, ReservedName, BadIndex,
        NotAReference, SetNullOnNonNullable, BadConverter, UnrepeatableInitializer, MisplacedAttribute, MissingGeneratedCode,
        FormerNameClash,
    ];

    public static ImmutableArray<DiagnosticDescriptor> OfSchemas =>
        [TypeNameClash, ClassIdClash, InvalidName, MissingGeneratedCode, FormerNameClash];

    // Not configurable, because silencing one would only move the failure from the build to the running program.
    private static DiagnosticDescriptor Error(string id, string title, string message) => new(
        id, title, message, "Glo", DiagnosticSeverity.Error, isEnabledByDefault: true,
        customTags: WellKnownDiagnosticTags.NotConfigurable);
}
