using System.Globalization;
using System.Text.RegularExpressions;
using Glo.Api;
using Glo.Model;

namespace Glo.Cli;

/// <summary>Reads one column's dates and times as people write them. Some dates show whether the day comes first.</summary>
internal sealed partial class DateSpelling(ImportChoices choices)
{
    private const string Year = "(?<year>[0-9]{4}|[0-9]{2})(?![0-9])";

    private static readonly string[] Months = CultureInfo.InvariantCulture.DateTimeFormat.MonthNames;

    private (bool IsDayFirst, string Example)? _shown;

    public void Observe(string text)
    {
        if (_shown is null && Numeric().Match(text) is { Success: true } date
            && (Number(date, "first") > 12) != (Number(date, "second") > 12))
        {
            _shown = (Number(date, "first") > 12, text);
        }
    }

    /// <summary>The value as an export writes it. What is no date is left for the caller to refuse.</summary>
    public string Normalize(string text, TypeKind kind)
    {
        if (kind == TypeKind.TimeOnly)
        {
            return TimeOf(text) is (var time, null) ? time : text;
        }

        if (DateOf(text) is not var (date, rest) || TimeOf(rest == "" ? "0:00" : rest) is not var (clock, zone))
        {
            return text;
        }

        return kind switch
        {
            TypeKind.DateOnly => clock == "00:00:00" ? date : text,
            TypeKind.DateTime when zone is null => $"{date}T{clock}",
            TypeKind.DateTime => DateTimeOffset.TryParse($"{date}T{clock}{zone}", CultureInfo.InvariantCulture, out var instant)
                ? ScalarText.Format(instant.UtcDateTime)
                : text,
            _ => $"{date}T{clock}{zone ?? ChosenOffset(text)}",
        };
    }

    private static int MonthNamed(string name) =>
        Array.FindIndex(Months, month => month.StartsWith(name, StringComparison.OrdinalIgnoreCase)) + 1;

    private static int Number(Match match, string group) =>
        match.Groups[group].Success ? int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture) : 0;

    private static (string Clock, string? Zone)? TimeOf(string text)
    {
        if (Time().Match(text) is not { Success: true, Groups: var parts } time
            || (parts["half"].Success && Number(time, "hour") is 0 or > 12))
        {
            return null;
        }

        int hour = parts["half"].Success
            ? (Number(time, "hour") % 12) + (parts["half"].Value is "p" or "P" ? 12 : 0)
            : Number(time, "hour");
        string fraction = parts["fraction"].Value.TrimEnd('0');
        string? zone = parts["sign"].Success ? $"{parts["sign"]}{Number(time, "hours"):D2}:{Number(time, "minutes"):D2}"
            : parts["utc"].Success ? "+00:00"
            : null;
        return ($"{hour:D2}:{Number(time, "minute"):D2}:{Number(time, "second"):D2}.{fraction}".TrimEnd('.'), zone);
    }

    private string ChosenOffset(string text) => choices.Offset is { } offset
        ? $"{(offset < TimeSpan.Zero ? "-" : "+")}{offset:hh\\:mm}"
        : throw new ValueException(
            $"{ValueException.Quote(text)} is ambiguous: it has no offset from UTC. Give one with --utc-offset, such as +00:00.");

    private (string Date, string Remainder)? DateOf(string text)
    {
        Regex[] forms = [YearFirst(), Numeric(), DayAndName(), NameAndDay()];
        if (forms.Select(form => form.Match(text)).FirstOrDefault(match => match.Success) is not { } date)
        {
            return null;
        }

        var (month, day) = date.Groups["name"].Success ? (MonthNamed(date.Groups["name"].Value), Number(date, "day"))
            : date.Groups["month"].Success ? (Number(date, "month"), Number(date, "day"))
            : IsDayFirst(date, text) ? (Number(date, "second"), Number(date, "first"))
            : (Number(date, "first"), Number(date, "second"));
        return date.Groups["year"].Length == 4
            ? ($"{date.Groups["year"]}-{month:D2}-{day:D2}", text[date.Length..].TrimStart(' ', ',', 'T', 't', '\u00A0'))
            : throw new ValueException(
                $"{ValueException.Quote(text)} is ambiguous: its year has no century. Write the year with four digits.");
    }

    private bool IsDayFirst(Match date, string text)
    {
        var (first, second) = (Number(date, "first"), Number(date, "second"));
        bool? own = first > 12 ? true : second > 12 ? false : null;

        // Wherever dates are written with dots, the day comes first.
        bool hasDots = date.Groups["mark"].Value == ".";
        bool? shown = hasDots && _shown?.Example.Contains('.', StringComparison.Ordinal) != true ? null : _shown?.IsDayFirst;
        return (choices.IsDayFirst ?? shown ?? own ?? (first == second || hasDots ? true : null)) switch
        {
            null => throw new ValueException(
                $"{ValueException.Quote(text)} is ambiguous: it may be {first} {Months[Math.Max(second, 1) - 1]} or {second} "
                + $"{Months[Math.Max(first, 1) - 1]}. Say which with --date-order dmy or --date-order mdy."),
            var order when own is not null && own != order => throw new ValueException(
                $"{ValueException.Quote(text)} does not start with the {(order.Value ? "day" : "month")}, "
                + $"as {(choices.IsDayFirst is null ? $"'{_shown!.Value.Example}' in this column does" : "--date-order says")}. "
                + "Write all dates alike."),
            var order => order.Value,
        };
    }

    [GeneratedRegex(@"\A(?<year>[0-9]{4})((?<mark>[-/.])(?<month>[0-9]{1,2})\k<mark>(?<day>[0-9]{1,2})"
        + @"|(?<month>[0-9]{2})(?<day>[0-9]{2}))(?![0-9])")]
    private static partial Regex YearFirst();

    [GeneratedRegex(@"\A(?<first>[0-9]{1,2})(?<mark>[-/.]) ?(?<second>[0-9]{1,2})\k<mark> ?" + Year)]
    private static partial Regex Numeric();

    [GeneratedRegex(
        @"\A([a-z]{3,9},? )?(?<day>[0-9]{1,2})(st|nd|rd|th|\.)?[ -](?<name>[a-z]{3,9})[.,]?[ -]" + Year, RegexOptions.IgnoreCase)]
    private static partial Regex DayAndName();

    [GeneratedRegex(
        @"\A([a-z]{3,9},? )??(?<name>[a-z]{3,9})\.? (?<day>[0-9]{1,2})(st|nd|rd|th)?,? " + Year, RegexOptions.IgnoreCase)]
    private static partial Regex NameAndDay();

    [GeneratedRegex(
        @"\A(?<hour>[0-9]{1,2}):(?<minute>[0-9]{2})(:(?<second>[0-9]{2})([.,](?<fraction>[0-9]+))?)?\s*((?<half>[ap])\.?m\.?)?\s*"
        + @"(?<utc>Z|UTC|GMT)?((?<sign>[+-])(?<hours>[0-9]{2})(:?(?<minutes>[0-9]{2}))?)?\z", RegexOptions.IgnoreCase)]
    private static partial Regex Time();
}
