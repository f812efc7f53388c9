using System.Globalization;
using System.Numerics;
using Glo.Common;

namespace Glo.Model;

/// <summary>A constant of OQL, before it is known what it is compared with.</summary>
internal readonly record struct OqlValue(Token Token, object? Value);

/// <summary>Reads the names and constants of OQL.</summary>
internal sealed class OqlOperands(OqlLexer tokens, DatabaseSchema schema, ClassSchema root, IReadOnlyList<object?> arguments)
{
    private readonly HashSet<int> _used = [];

    public bool IsValueNext => tokens.Next is { Kind: TokenKind.Number or TokenKind.Text or TokenKind.Parameter }
        || tokens.Next.Is("null") || tokens.Next.Is("true") || tokens.Next.Is("false");

    public MemberPath ParsePath()
    {
        var path = MemberPath.To(root);
        if (tokens.Accept("this") && !tokens.Accept("."))
        {
            return path;
        }

        do
        {
            var name = tokens.Next.IsName ? tokens.Take() : throw tokens.Next.Unexpected("a member's name or a value");
            path = path.Members.Length < Limits.QueryDepth
                ? Step(path, name)
                : throw new LimitExceededException(
                    $"A path may have at most {Limits.QueryDepth} members (position {name.Position}). Shorten it.");
        }
        while (tokens.Accept("."));
        return path;
    }

    public ClassSchema ParseClass()
    {
        var name = tokens.Next.IsName ? tokens.Take() : throw tokens.Next.Unexpected("'null' or the name of a class");
        return Named(schema.Classes, type => type.Name, name)
            ?? throw Unknown(name, "The schema has no class", schema.Classes.Select(type => type.Name));
    }

    public OqlValue ParseValue()
    {
        var token = IsValueNext ? tokens.Take() : throw tokens.Next.Unexpected("a value");
        return new OqlValue(token, token.Kind switch
        {
            TokenKind.Text => token.Value,
            TokenKind.Parameter => Argument(token),
            TokenKind.Number => Number(token),
            _ => token.Is("null") ? null : token.Is("true"),
        });
    }

    /// <summary>Values in brackets, or a parameter that is a list.</summary>
    public List<OqlValue> ParseList()
    {
        List<OqlValue> values = [];
        if (tokens.Next.Kind == TokenKind.Parameter)
        {
            values.Add(ParseValue());
        }
        else
        {
            tokens.Expect("(");
            for (bool hasMore = !tokens.Next.Is(")"); hasMore; hasMore = tokens.Accept(","))
            {
                values.Add(ParseValue());
            }

            tokens.Expect(")");
        }

        return [.. values.SelectMany(
            value => value.Value is IEnumerable<object?> list ? list.Select(item => value with { Value = item }) : [value])];
    }

    public long ParseCount() => ParseValue() is var (token, value) && Literal.AsInteger(value) is { Sign: >= 0 } count
        ? long.CreateSaturating(count)
        : throw token.Unexpected("a whole number that is not negative");

    public void EnsureAllArgumentsUsed(Token end)
    {
        if (Enumerable.Range(1, arguments.Count).FirstOrDefault(number => !_used.Contains(number)) is > 0 and var unused)
        {
            throw end.Error($"argument {unused} is not used. Refer to it as ${unused}, or leave it out.");
        }
    }

    /// <summary>The one with the name, or else the only one with the name in another letter case.</summary>
    private static T? Named<T>(IEnumerable<T> candidates, Func<T, string> nameOf, Token name)
        where T : class =>
        candidates.Where(candidate => nameOf(candidate).Equals(name.Value, StringComparison.OrdinalIgnoreCase))
            .ToList() is var alike
        && alike is [var only] ? only : alike.Find(candidate => nameOf(candidate) == name.Value);

    private static QueryException Unknown(Token name, string problem, IEnumerable<string> known) =>
        name.Error(
            $"{problem} {name}.{(Spelling.Nearest(name.Value, known) is { } nearest ? $" Did you mean '{nearest}'?" : "")}");

    private static MemberPath Step(MemberPath path, Token name)
    {
        // A member that only one subclass has is null for the objects of the others.
        var holder = path.Holder;
        MemberSchema[] inherited = holder?.Members ?? [];
        MemberSchema[] ofSubclasses = [.. (holder as ClassSchema)?.Extent.SelectMany(type => type.Members).Distinct() ?? []];
        var member = Named(inherited, member => member.Name, name)
            ?? (ofSubclasses.Count(member => member.Name == name.Value) > 1 ? null
                : Named(ofSubclasses, member => member.Name, name));
        return member is not null ? path.Then(member)
            : holder is ClassSchema && name.Is("ObjId") ? path
            : path.HasLength && (name.Is("Length") || name.Is("Count")) ? path.ToLength()
            : holder is null ? throw name.Error($"{path} is a {path.Type}, which has no member {name}.")
            : throw Unknown(name, $"{holder} has no member",
                inherited.Select(member => member.Name).Concat(holder is ClassSchema ? ["ObjId"] : []));
    }

    private static object Number(Token token)
    {
        const int MaxDecimalDigits = 28;
        var invariant = CultureInfo.InvariantCulture;
        return BigInteger.TryParse(token.Value, NumberStyles.AllowLeadingSign, invariant, out var integer) ? integer
            : token.Value.Count(char.IsAsciiDigit) <= MaxDecimalDigits
                && decimal.TryParse(token.Value, NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint, invariant,
                    out decimal exact) ? exact
            : double.TryParse(token.Value, NumberStyles.Float, invariant, out double number) ? (object)number
            : throw token.Unexpected("a number such as 12, -0.5 or 1e6 (a date goes in quotes)");
    }

    private object? Argument(Token token)
    {
        if (!int.TryParse(token.Value.AsSpan(1), NumberStyles.None, null, out int number) || number < 1
            || number > arguments.Count)
        {
            throw token.Error($"there is no argument for {token}. Parameters count from $1, and {arguments.Count} were passed.");
        }

        _used.Add(number);
        return arguments[number - 1];
    }
}
