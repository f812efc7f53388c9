using static Glo.Model.Function;

namespace Glo.Model;

/// <summary>The members of dates and times. Those that depend on the time zone of a machine are left out.</summary>
internal static class TimeFunctions
{
    public static Function[] Named(string name, TypeKind kind) => kind switch
    {
        TypeKind.DateTime => OfDateTime(name),
        TypeKind.DateTimeOffset => OfInstant(name),
        TypeKind.DateOnly => OfDate(name),
        TypeKind.TimeOnly => OfTime(name),
        TypeKind.TimeSpan => OfSpan(name),
        _ => [],
    };

    /// <summary>Constructors and static methods, which are named after their type.</summary>
    public static Function[] Static(string name) => name switch
    {
        "DateTime.New" => [Of((int year, int month, int day) => new DateTime(year, month, day)).Failing()],
        "DateOnly.New" => [Of((int year, int month, int day) => new DateOnly(year, month, day)).Failing()],
        "DateOnly.FromDateTime" => [Of((DateTime time) => DateOnly.FromDateTime(time))],
        "TimeOnly.FromDateTime" => [Of((DateTime time) => TimeOnly.FromDateTime(time))],
        "TimeSpan.FromDays" =>
        [
            Of((double count) => TimeSpan.FromDays(count)).Failing(),
            Of((int count) => TimeSpan.FromDays(count)).Failing(),
        ],
        "TimeSpan.FromHours" =>
        [
            Of((double count) => TimeSpan.FromHours(count)).Failing(),
            Of((int count) => TimeSpan.FromHours(count)).Failing(),
        ],
        "TimeSpan.FromMinutes" =>
        [
            Of((double count) => TimeSpan.FromMinutes(count)).Failing(),
            Of((long count) => TimeSpan.FromMinutes(count)).Failing(),
        ],
        "TimeSpan.FromSeconds" =>
        [
            Of((double count) => TimeSpan.FromSeconds(count)).Failing(),
            Of((long count) => TimeSpan.FromSeconds(count)).Failing(),
        ],
        _ => [],
    };

    private static Function[] OfDateTime(string name) => name switch
    {
        "Year" => [Of((DateTime time) => time.Year)],
        "Month" => [Of((DateTime time) => time.Month)],
        "Day" => [Of((DateTime time) => time.Day)],
        "DayOfWeek" => [Of((DateTime time) => (int)time.DayOfWeek)],
        "DayOfYear" => [Of((DateTime time) => time.DayOfYear)],
        "Hour" => [Of((DateTime time) => time.Hour)],
        "Minute" => [Of((DateTime time) => time.Minute)],
        "Second" => [Of((DateTime time) => time.Second)],
        "Millisecond" => [Of((DateTime time) => time.Millisecond)],
        "Ticks" => [Of((DateTime time) => time.Ticks)],
        "Date" => [Of((DateTime time) => time.Date)],
        "TimeOfDay" => [Of((DateTime time) => time.TimeOfDay)],
        "AddYears" => [Of((DateTime time, int count) => time.AddYears(count)).Failing()],
        "AddMonths" => [Of((DateTime time, int count) => time.AddMonths(count)).Failing()],
        "AddDays" => [Of((DateTime time, double count) => time.AddDays(count)).Failing()],
        "AddHours" => [Of((DateTime time, double count) => time.AddHours(count)).Failing()],
        "AddMinutes" => [Of((DateTime time, double count) => time.AddMinutes(count)).Failing()],
        "AddSeconds" => [Of((DateTime time, double count) => time.AddSeconds(count)).Failing()],
        "AddMilliseconds" => [Of((DateTime time, double count) => time.AddMilliseconds(count)).Failing()],
        "AddTicks" => [Of((DateTime time, long count) => time.AddTicks(count)).Failing()],
        "Add" => [Of((DateTime time, TimeSpan span) => time + span).Failing()],
        "Subtract" =>
        [
            Of((DateTime time, TimeSpan span) => time - span).Failing(),
            Of((DateTime time, DateTime other) => time - other),
        ],
        "Kind" => [Of((DateTime time) => (int)time.Kind)],
        _ => [],
    };

    private static Function[] OfInstant(string name) => name switch
    {
        "Year" => [Of((DateTimeOffset time) => time.Year)],
        "Month" => [Of((DateTimeOffset time) => time.Month)],
        "Day" => [Of((DateTimeOffset time) => time.Day)],
        "DayOfWeek" => [Of((DateTimeOffset time) => (int)time.DayOfWeek)],
        "DayOfYear" => [Of((DateTimeOffset time) => time.DayOfYear)],
        "Hour" => [Of((DateTimeOffset time) => time.Hour)],
        "Minute" => [Of((DateTimeOffset time) => time.Minute)],
        "Second" => [Of((DateTimeOffset time) => time.Second)],
        "Millisecond" => [Of((DateTimeOffset time) => time.Millisecond)],
        "Ticks" => [Of((DateTimeOffset time) => time.Ticks)],
        "Date" => [Of((DateTimeOffset time) => time.Date)],
        "TimeOfDay" => [Of((DateTimeOffset time) => time.TimeOfDay)],
        "AddYears" => [Of((DateTimeOffset time, int count) => time.AddYears(count)).Failing()],
        "AddMonths" => [Of((DateTimeOffset time, int count) => time.AddMonths(count)).Failing()],
        "AddDays" => [Of((DateTimeOffset time, double count) => time.AddDays(count)).Failing()],
        "AddHours" => [Of((DateTimeOffset time, double count) => time.AddHours(count)).Failing()],
        "AddMinutes" => [Of((DateTimeOffset time, double count) => time.AddMinutes(count)).Failing()],
        "AddSeconds" => [Of((DateTimeOffset time, double count) => time.AddSeconds(count)).Failing()],
        "AddMilliseconds" => [Of((DateTimeOffset time, double count) => time.AddMilliseconds(count)).Failing()],
        "AddTicks" => [Of((DateTimeOffset time, long count) => time.AddTicks(count)).Failing()],
        "Add" => [Of((DateTimeOffset time, TimeSpan span) => time + span).Failing()],
        "Subtract" =>
        [
            Of((DateTimeOffset time, TimeSpan span) => time - span).Failing(),
            Of((DateTimeOffset time, DateTimeOffset other) => time - other),
        ],
        "DateTime" => [Of((DateTimeOffset time) => time.DateTime)],
        "UtcDateTime" => [Of((DateTimeOffset time) => time.UtcDateTime)],
        "UtcTicks" => [Of((DateTimeOffset time) => time.UtcTicks)],
        "Offset" => [Of((DateTimeOffset time) => time.Offset)],
        "ToUniversalTime" => [Of((DateTimeOffset time) => time.ToUniversalTime())],
        "ToUnixTimeSeconds" => [Of((DateTimeOffset time) => time.ToUnixTimeSeconds())],
        "ToUnixTimeMilliseconds" => [Of((DateTimeOffset time) => time.ToUnixTimeMilliseconds())],
        "ToOffset" => [Of((DateTimeOffset time, TimeSpan offset) => time.ToOffset(offset)).Failing()],
        _ => [],
    };

    private static Function[] OfDate(string name) => name switch
    {
        "Year" => [Of((DateOnly date) => date.Year)],
        "Month" => [Of((DateOnly date) => date.Month)],
        "Day" => [Of((DateOnly date) => date.Day)],
        "DayOfWeek" => [Of((DateOnly date) => (int)date.DayOfWeek)],
        "DayOfYear" => [Of((DateOnly date) => date.DayOfYear)],
        "DayNumber" => [Of((DateOnly date) => date.DayNumber)],
        "AddYears" => [Of((DateOnly date, int count) => date.AddYears(count)).Failing()],
        "AddMonths" => [Of((DateOnly date, int count) => date.AddMonths(count)).Failing()],
        "AddDays" => [Of((DateOnly date, int count) => date.AddDays(count)).Failing()],
        "ToDateTime" => [Of((DateOnly date, TimeOnly time) => date.ToDateTime(time))],
        _ => [],
    };

    private static Function[] OfTime(string name) => name switch
    {
        "Hour" => [Of((TimeOnly time) => time.Hour)],
        "Minute" => [Of((TimeOnly time) => time.Minute)],
        "Second" => [Of((TimeOnly time) => time.Second)],
        "Millisecond" => [Of((TimeOnly time) => time.Millisecond)],
        "Ticks" => [Of((TimeOnly time) => time.Ticks)],
        "AddHours" => [Of((TimeOnly time, double count) => time.AddHours(count)).Failing()],
        "AddMinutes" => [Of((TimeOnly time, double count) => time.AddMinutes(count)).Failing()],
        "Add" => [Of((TimeOnly time, TimeSpan span) => time.Add(span))],
        "Subtract" => [Of((TimeOnly time, TimeOnly other) => time - other)],
        "IsBetween" => [Of((TimeOnly time, TimeOnly start, TimeOnly end) => time.IsBetween(start, end))],
        "ToTimeSpan" => [Of((TimeOnly time) => time.ToTimeSpan())],
        _ => [],
    };

    private static Function[] OfSpan(string name) => name switch
    {
        "Days" => [Of((TimeSpan span) => span.Days)],
        "Hours" => [Of((TimeSpan span) => span.Hours)],
        "Minutes" => [Of((TimeSpan span) => span.Minutes)],
        "Seconds" => [Of((TimeSpan span) => span.Seconds)],
        "Milliseconds" => [Of((TimeSpan span) => span.Milliseconds)],
        "Ticks" => [Of((TimeSpan span) => span.Ticks)],
        "TotalDays" => [Of((TimeSpan span) => span.TotalDays)],
        "TotalHours" => [Of((TimeSpan span) => span.TotalHours)],
        "TotalMinutes" => [Of((TimeSpan span) => span.TotalMinutes)],
        "TotalSeconds" => [Of((TimeSpan span) => span.TotalSeconds)],
        "TotalMilliseconds" => [Of((TimeSpan span) => span.TotalMilliseconds)],
        "Duration" => [Of((TimeSpan span) => span.Duration())],
        "Negate" => [Of((TimeSpan span) => -span)],
        "Add" => [Of((TimeSpan span, TimeSpan other) => span + other)],
        "Subtract" => [Of((TimeSpan span, TimeSpan other) => span - other)],
        "Multiply" => [Of((TimeSpan span, double factor) => span * factor).Failing()],
        "Divide" =>
        [
            Of((TimeSpan span, double divisor) => span / divisor).Failing(),
            Of((TimeSpan span, TimeSpan other) => span / other),
        ],
        _ => [],
    };
}
