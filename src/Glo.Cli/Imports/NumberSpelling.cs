using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using Glo.Api;

namespace Glo.Cli;

/// <summary>Reads numbers as people write them. A file has one decimal mark, which some of its numbers may give away.</summary>
/// <param name="chosen">The mark that the user has named.</param>
/// <param name="likely">The mark to assume for a number that has it, if no other number shows one.</param>
internal sealed partial class NumberSpelling(char? chosen, char? likely)
{
    // A sign, then digits, alone or in groups of three with one separator, then a fraction and a power of ten.
    private const string Start = @"\A(?<sign>[+-]?)(?<whole>[0-9]*|[1-9][0-9]{0,2}(?<group>[";
    private const string OtherGroups = @" '\u2019\u00A0\u202F])[0-9]{3}(\k<group>[0-9]{3})*)";
    private const string End = @"(?<fraction>[0-9]*))?(?<power>[eE][+-]?[0-9]{1,4})?\z";

    private (char Mark, string Example)? _shown;

    public void Observe(string text)
    {
        _shown ??= (Read(text, '.'), Read(text, ',')) switch
        {
            (not null, null) => ('.', text),
            (null, not null) => (',', text),
            _ => null,
        };
    }

    /// <summary>The number with a decimal point and no groups. What is no number is left for the caller to refuse.</summary>
    public string Normalize(string text, bool isInteger)
    {
        var (withPoint, withComma) = (Read(text, '.'), Read(text, ','));
        // Nobody writes a count of one as 1.000.
        char? usual = isInteger || likely is null || !text.Contains(likely.Value) ? null : likely;
        char? mark = chosen ?? _shown?.Mark ?? (withPoint is null ? ',' : withComma is null ? '.' : usual);
        string? number = withPoint == withComma ? withPoint ?? text : mark == '.' ? withPoint : mark == ',' ? withComma : null;
        return number ?? throw new ValueException(mark is null
            ? $"{ValueException.Quote(text)} is ambiguous: it may be {withPoint} or {withComma}. "
                + "Say which with --decimal point or --decimal comma."
            : $"{ValueException.Quote(text)} is no number with a decimal {(mark == '.' ? "point" : "comma")}, "
                + $"which {(chosen is null ? $"'{_shown!.Value.Example}' in this file has" : "--decimal asks for")}. "
                + "Write all numbers alike.");
    }

    /// <summary>Takes a spreadsheet's 12.00 for 12. Its 1.23E+15 has lost digits, so that is left to be refused.</summary>
    public static string AsInteger(string number, bool isFromJson) =>
        Whole().Match(number) is { Success: true } whole ? whole.Groups[1].Value
        : isFromJson && decimal.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal exact)
            && exact != 0 && decimal.IsInteger(exact)
            ? $"{new BigInteger(exact)}"
        : number;

    private static string? Read(string text, char mark)
    {
        // A failed match has no digits either.
        var parts = (mark == '.' ? WithPoint() : WithComma()).Match(text.Replace('\u2212', '-')).Groups;
        string whole = string.Concat(parts["whole"].Value.Where(char.IsAsciiDigit)), fraction = parts["fraction"].Value;
        return whole + fraction == ""
            ? null
            : $"{parts["sign"].Value.Trim('+')}{whole.PadLeft(1, '0')}{(fraction == "" ? "" : ".")}{fraction}{parts["power"]}";
    }

    [GeneratedRegex($@"{Start},{OtherGroups}(\.{End}")]
    private static partial Regex WithPoint();

    [GeneratedRegex($@"{Start}.{OtherGroups}(,{End}")]
    private static partial Regex WithComma();

    [GeneratedRegex(@"\A(-?[0-9]+)\.0*\z")]
    private static partial Regex Whole();
}
