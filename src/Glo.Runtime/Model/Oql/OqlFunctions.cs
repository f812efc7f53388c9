namespace Glo.Model;

/// <summary>The names of OQL's functions, and what the engine calls them.</summary>
internal static class OqlFunctions
{
    private static readonly string[] Aggregates = ["count", "sum", "min", "max", "avg"];

    private static readonly string[] Plain =
    [
        "Abs", "Sign", "Min", "Max", "Clamp", "Floor", "Ceiling", "Truncate", "Round", "Sqrt", "Cbrt", "Pow", "Exp", "Log",
        "Log2", "Log10", "Sin", "Cos", "Tan", "Asin", "Acos", "Atan", "Atan2", "IsFinite", "IsInfinity", "HasFlag",
        "ToLower", "ToUpper", "Trim", "TrimStart", "TrimEnd", "Substring", "Remove", "Insert", "Replace", "PadLeft", "PadRight",
        "Contains", "StartsWith", "EndsWith", "IndexOf", "LastIndexOf", "IsWhiteSpace", "ToString",
        "ReplaceIgnoringCase", "ContainsIgnoringCase", "StartsWithIgnoringCase", "EndsWithIgnoringCase", "IndexOfIgnoringCase",
        "LastIndexOfIgnoringCase",
        "AddYears", "AddMonths", "AddDays", "AddHours", "AddMinutes", "AddSeconds", "AddMilliseconds", "AddTicks", "Duration",
        "IsBetween", "ToDateTime", "ToTimeSpan", "ToOffset", "ToUniversalTime", "ToUnixTimeSeconds", "ToUnixTimeMilliseconds",
    ];

    private static readonly Dictionary<string, string> Renamed = new(StringComparer.OrdinalIgnoreCase)
    {
        ["lower"] = "ToLower",
        ["upper"] = "ToUpper",
        ["text"] = "ToString",
        ["int"] = "ToInt32Checked",
        ["long"] = "ToInt64Checked",
        ["double"] = "ToDouble",
        ["decimal"] = "ToDecimal",
        ["date"] = "DateOnly.New",
        ["dateof"] = "DateOnly.FromDateTime",
        ["timeof"] = "TimeOnly.FromDateTime",
        ["fromdays"] = "TimeSpan.FromDays",
        ["fromhours"] = "TimeSpan.FromHours",
        ["fromminutes"] = "TimeSpan.FromMinutes",
        ["fromseconds"] = "TimeSpan.FromSeconds",
    };

    /// <summary>The properties of dates, times and spans that can be steps of a path.</summary>
    public static IReadOnlyList<string> TimeMembers { get; } =
    [
        "Year", "Month", "Day", "DayOfWeek", "DayOfYear", "DayNumber", "Hour", "Minute", "Second", "Millisecond", "Ticks",
        "Date", "TimeOfDay", "Kind", "DateTime", "UtcDateTime", "UtcTicks", "Offset", "Days", "Hours", "Minutes", "Seconds",
        "Milliseconds", "TotalDays", "TotalHours", "TotalMinutes", "TotalSeconds", "TotalMilliseconds",
    ];

    public static IEnumerable<string> Names =>
        Renamed.Keys.Concat(Aggregates).Concat(Plain.Select(name => name.ToLowerInvariant()));

    /// <summary>With two arguments, min and max choose between those.</summary>
    public static bool IsAggregate(Token name, int arguments) =>
        Array.Exists(Aggregates, name.Is) && !(arguments == 2 && (name.Is("min") || name.Is("max")));

    /// <summary>Null if there is no such function.</summary>
    public static string? EngineName(Token name) =>
        Renamed.TryGetValue(name.Value, out string? renamed) ? renamed : Array.Find(Plain, name.Is);

    public static QueryException MisplacedAggregate(Token name) => name.Error(
        $"{name} sums up many objects, so it can only stand in the columns, 'having' and 'order by' of a 'select', "
        + "and not within another aggregate.");
}
