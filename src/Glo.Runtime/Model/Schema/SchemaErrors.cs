namespace Glo.Model;

/// <summary>The mistakes in a schema file. The analyzers word them in a class of their own with the same methods.</summary>
internal static class SchemaErrors
{
    public static GloException Invalid(this IniSection section, string problem) =>
        new($"[{section.Name}] in line {section.Line} of the schema {problem}. Build the project again.");

    public static GloException MissingKey(IniSection section, string key) => section.Invalid($"has no {key}");

    public static GloException RepeatedKey(IniSection section, string key, int _) => section.Invalid($"has {key} twice");

    public static GloException RepeatedName(IniSection section) => section.Invalid("repeats a name");

    public static GloException NotANumber(IniSection section, string key) =>
        section.Invalid($"has a {key} that is no whole number");

    public static GloException NotAFlag(IniSection section, string key) =>
        section.Invalid($"has a {key} that is neither true nor false");

    public static GloException ClassIdOutOfRange(IniSection section) =>
        section.Invalid($"has a ClassID that is not from 1 to {ObjId.MaxClassId}");

    public static GloException MissingBase(IniSection section, string _) =>
        section.Invalid("has a base that is missing or derives from it");

    public static GloException CircularBase(IniSection section, string key) => MissingBase(section, key);

    public static GloException InvalidType(IniSection section, TypeError error, string text) =>
        section.Invalid("has a Type that needs " + error switch
        {
            TypeError.LeftOver => "its end",
            TypeError.TooDeep => "less nesting",
            TypeError.MissingSymbol => $"'{text}'",
            TypeError.MissingWord => "a name",
            TypeError.UnknownKind => $"a known type, not '{text}'",
            TypeError.UnknownClass => $"a class of the schema, not '{text}'",
            TypeError.UnknownEmbedded => $"an embedded type of the schema, not '{text}'",
            TypeError.NotANumber => "a number",
            TypeError.NotAnInteger => "an integer type for the enum",
            _ => "a rank from 2 to 32",
        });
}
