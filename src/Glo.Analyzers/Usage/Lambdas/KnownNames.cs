using System.Collections.Immutable;

namespace Glo.Analyzers.Usage.Lambdas;

/// <summary>
/// The members of .NET that the runtime translates in at least one overload. A test compares them with the runtime's source.
/// </summary>
public static class KnownNames
{
    /// <summary>Those of numbers, text, times, enums and <see cref="Math"/>.</summary>
    public static ImmutableHashSet<string> OfScalars { get; } = Split("""
        Abs Acos Add AddDays AddHours AddMilliseconds AddMinutes AddMonths AddSeconds AddTicks AddYears Asin Atan Atan2 Cbrt
        Ceiling Chars Clamp Compare CompareOrdinal CompareTo Concat Contains Cos Date DateTime Day DayNumber DayOfWeek DayOfYear
        Days Divide Duration EndsWith Equals Exp Floor Format FromDateTime FromDays FromHours FromMinutes FromSeconds
        GetValueOrDefault HasFlag HasValue Hour Hours IndexOf Insert IsBetween IsDigit IsFinite IsInfinity IsLetter
        IsLetterOrDigit IsLower IsNaN IsNullOrEmpty IsNullOrWhiteSpace IsUpper IsWhiteSpace Kind LastIndexOf Length Log Log10 Log2
        Max Millisecond Milliseconds Min Minute Minutes Month Multiply Negate Offset PadLeft PadRight Pow ReferenceEquals Remove
        Replace Round Second Seconds Sign Sin Sqrt StartsWith Substring Subtract Tan Ticks TimeOfDay ToDateTime ToLower
        ToLowerInvariant ToOffset ToString ToTimeSpan ToUniversalTime ToUnixTimeMilliseconds ToUnixTimeSeconds ToUpper
        ToUpperInvariant TotalDays TotalHours TotalMilliseconds TotalMinutes TotalSeconds Trim TrimEnd TrimStart Truncate
        UtcDateTime UtcTicks Value Year
        """);

    /// <summary>The methods of collections, selections and LINQ.</summary>
    public static ImmutableHashSet<string> OfSequences { get; } = Split("""
        All Any AsEnumerable AsQueryable AsUntracked Average Cast Contains ContainsKey ContainsValue Count DefaultIfEmpty
        Descending Distinct DistinctBy ElementAt ElementAtOrDefault Exists First FirstOrDefault GetValueOrDefault GroupBy
        GroupJoin Include Join Last LastOrDefault LeftJoin LongCount Max MaxBy Min MinBy OfType Order OrderBy OrderByDescending
        OrderDescending Reverse Select SelectMany Single SingleOrDefault Skip Sum Take ThenBy ThenByDescending ToArray ToList
        TrueForAll Where
        """);

    private static ImmutableHashSet<string> Split(string names) =>
        [.. names.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries)];
}
