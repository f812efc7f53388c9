namespace Glo.Model;

/// <summary>Stands in for the runtime's class of this name, and words each mistake for a person who edits a baseline.</summary>
internal static class SchemaErrors
{
    public static BaselineException MissingKey(IniSection section, string key) =>
        new(section.Line, $"[{section.Name}] has no {key}");

    public static BaselineException RepeatedKey(IniSection section, string key, int line) =>
        new(line, $"[{section.Name}] has {key} twice");

    public static BaselineException RepeatedName(IniSection section) =>
        new(section.Line, $"[{section.Name}] repeats the name of an earlier section");

    public static BaselineException NotANumber(IniSection section, string key) =>
        new(section.LineOf(key), $"'{section[key]}' is no class id");

    public static BaselineException NotAFlag(IniSection section, string key) =>
        new(section.LineOf(key), $"'{section[key]}' is neither true nor false");

    public static BaselineException ClassIdOutOfRange(IniSection section) => NotANumber(section, "ClassID");

    public static BaselineException MissingBase(IniSection section, string key) =>
        new(section.LineOf(key), $"the base '{section[key]}' of '{section.Path[1]}' has no section");

    public static BaselineException CircularBase(IniSection section, string key) =>
        new(section.LineOf(key), $"'{section.Path[1]}' would be its own base");

    public static GloException InvalidType(IniSection section, TypeError error, string text) =>
        new BaselineException(section.LineOf("Type"), "its Type " + error switch
        {
            TypeError.LeftOver => $"has '{text}' left over",
            TypeError.TooDeep => "nests too deeply",
            TypeError.MissingSymbol => $"lacks a '{text}'",
            TypeError.MissingWord => "lacks a name or a number",
            TypeError.UnknownKind => $"has the unknown name '{text}'",
            TypeError.UnknownClass or TypeError.UnknownEmbedded => $"names '{text}', which has no section",
            TypeError.NotANumber => $"has '{text}' in place of a number",
            TypeError.NotAnInteger => $"has '{text}' in place of an integer type",
            _ => $"has '{text}' in place of a rank from 2 to 32",
        });
}

/// <summary>Stops the reading of a baseline. The line counts from 1, and the reason can follow "because".</summary>
internal sealed class BaselineException(int line, string reason) : GloException(reason)
{
    public int Line => line;
}
