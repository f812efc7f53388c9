using System.Globalization;
using System.Text;
using static Glo.Model.Function;

namespace Glo.Model;

/// <summary>The members of text and characters, ordinal and invariant. A character as an argument of text is a text.</summary>
internal static class TextFunctions
{
    private const StringComparison Exact = StringComparison.Ordinal, AnyCase = StringComparison.OrdinalIgnoreCase;

    public static Function[] Named(string name, TypeKind kind) => kind switch
    {
        TypeKind.String => OfText(name),
        TypeKind.Int32 => OfCharacters(name),
        TypeKind.Bool when name == "ToString" => [Of((bool flag) => flag.ToString())],
        TypeKind.Guid when name == "ToString" => [Of((Guid guid) => guid.ToString())],
        TypeKind.ObjId when name == "ToString" => [Of((ObjId id) => id.ToString())],
        _ => [],
    };

    public static int LengthOf(StoredText text) =>
        text.IsUtf16 ? text.Bytes.Length / 2 : text.IsAscii ? text.Bytes.Length : Encoding.UTF8.GetCharCount(text.Bytes);

    private static Function[] OfText(string name) => name switch
    {
        "ToLower" => [new CaseChange(toUpper: false)],
        "ToUpper" => [new CaseChange(toUpper: true)],
        "Trim" => [Of((string text) => text.Trim()), Of((string text, string set) => text.Trim(set.ToCharArray()))],
        "TrimStart" =>
            [Of((string text) => text.TrimStart()), Of((string text, string set) => text.TrimStart(set.ToCharArray()))],
        "TrimEnd" => [Of((string text) => text.TrimEnd()), Of((string text, string set) => text.TrimEnd(set.ToCharArray()))],
        "Substring" =>
        [
            Of((string text, int start) => text.Substring(start)).Failing(),
            Of((string text, int start, int length) => text.Substring(start, length)).Failing(),
        ],
        "Remove" =>
        [
            Of((string text, int start) => text.Remove(start)).Failing(),
            Of((string text, int start, int length) => text.Remove(start, length)).Failing(),
        ],
        "Insert" => [Of((string text, int at, string part) => Insert(text, at, part)).Failing()],
        "Concat" => [Of((string left, string right) => Insert(left, left.Length, right))],
        "Replace" => [Of((string text, string old, string by) => Replace(text, old, by, Exact))],
        "ReplaceIgnoringCase" => [Of((string text, string old, string by) => Replace(text, old, by, AnyCase))],
        "PadLeft" =>
        [
            Of((string text, int width) => text.PadLeft(Within(width))),
            Of((string text, int width, string fill) => text.PadLeft(Within(width), fill[0])),
        ],
        "PadRight" =>
        [
            Of((string text, int width) => text.PadRight(Within(width))),
            Of((string text, int width, string fill) => text.PadRight(Within(width), fill[0])),
        ],
        "Chars" => [Of((string text, int at) => (int)text[at]).Giving(TypeKind.Char).Failing()],
        "IsWhiteSpace" => [Of((string text) => string.IsNullOrWhiteSpace(text))],
        _ => name.EndsWith("IgnoringCase", Exact) ? Searches(name[..^"IgnoringCase".Length], AnyCase) : Searches(name, Exact),
    };

    private static Function[] Searches(string name, StringComparison how) => name switch
    {
        "Contains" => [Of((string text, string part) => text.Contains(part, how))],
        "StartsWith" => [Of((string text, string part) => text.StartsWith(part, how))],
        "EndsWith" => [Of((string text, string part) => text.EndsWith(part, how))],
        "IndexOf" =>
        [
            Of((string text, string part) => text.IndexOf(part, how)),
            Of((string text, string part, int start) => text.IndexOf(part, start, how)).Failing(),
        ],
        "LastIndexOf" => [Of((string text, string part) => text.LastIndexOf(part, how))],
        _ => [],
    };

    private static Function[] OfCharacters(string name) => name switch
    {
        "CharToString" => [Of((int letter) => ((char)letter).ToString(CultureInfo.InvariantCulture))],
        "ToLower" => [Of((int letter) => (int)char.ToLowerInvariant((char)letter)).Giving(TypeKind.Char)],
        "ToUpper" => [Of((int letter) => (int)char.ToUpperInvariant((char)letter)).Giving(TypeKind.Char)],
        "IsDigit" => [Of((int letter) => char.IsDigit((char)letter))],
        "IsLetter" => [Of((int letter) => char.IsLetter((char)letter))],
        "IsLetterOrDigit" => [Of((int letter) => char.IsLetterOrDigit((char)letter))],
        "IsLower" => [Of((int letter) => char.IsLower((char)letter))],
        "IsUpper" => [Of((int letter) => char.IsUpper((char)letter))],
        "IsWhiteSpace" => [Of((int letter) => char.IsWhiteSpace((char)letter))],
        _ => [],
    };

    private static string Insert(string text, int at, string part)
    {
        Within((long)text.Length + part.Length);
        return text.Insert(at, part);
    }

    private static string Replace(string text, string old, string by, StringComparison how)
    {
        if (by.Length > old.Length && old.Length > 0)
        {
            long occurrences = (text.Length - text.Replace(old, "", how).Length) / old.Length;
            Within(text.Length + (occurrences * (by.Length - old.Length)));
        }

        return text.Replace(old, by, how);
    }

    private static int Within(long length) => length <= Limits.ComputedText
        ? (int)length
        : throw new LimitExceededException(
            $"A query may lengthen a text to at most {Limits.ComputedText} characters. Load the objects and do it in C#.");

    /// <summary>Changes ASCII without decoding it.</summary>
    private sealed class CaseChange(bool toUpper) : Function(TypeKind.String, TypeKind.String)
    {
        protected override void Run(Column[] arguments, Column result)
        {
            var (texts, changed) = ((Column<Encoded>)arguments[0], (Column<Encoded>)result);
            for (int i = 0; i < result.Count; i++)
            {
                if (!result.IsNull(i))
                {
                    changed[i] = Change(texts[i], result);
                }
            }
        }

        private Encoded Change(Encoded stored, Column result)
        {
            var text = stored.Text;
            if (!text.IsAscii)
            {
                return Encode(toUpper ? text.Decode()!.ToUpperInvariant() : text.Decode()!.ToLowerInvariant(), result);
            }

            var room = result.Arena.Take(stored.Length);
            int header = stored.Length - text.Bytes.Length;
            stored.Span[..header].CopyTo(room);
            if (toUpper)
            {
                Ascii.ToUpper(text.Bytes, room.AsSpan(header), out _);
            }
            else
            {
                Ascii.ToLower(text.Bytes, room.AsSpan(header), out _);
            }

            return new Encoded(room);
        }
    }
}
