using System.Globalization;
using System.Numerics;

namespace Glo.Model;

/// <summary>A constant of OQL, before it is known what it is compared with.</summary>
internal readonly record struct OqlValue(Token Token, object? Value);

/// <summary>
/// The syntax of OQL. A subclass gives it meaning: the runtime builds a query, and the analyzers check names at compile time.
/// </summary>
/// <typeparam name="TPath">What a chain of member names leads to.</typeparam>
/// <typeparam name="TCondition">What a condition becomes.</typeparam>
internal abstract class OqlGrammar<TPath, TCondition>(string text)
    where TCondition : class
{
    private readonly OqlLexer _tokens = new(text);
    private int _depth;

    protected Token Next => _tokens.Next;

    private bool IsValueNext =>
        Next.Kind is TokenKind.Number or TokenKind.Text or TokenKind.Parameter
        || Next.Is("null") || Next.Is("true") || Next.Is("false");

    /// <summary>The path of <c>this</c>.</summary>
    protected abstract TPath Root();

    protected abstract TPath Member(TPath path, Token name);

    protected abstract object? Argument(Token parameter);

    /// <summary>Null if the value is no whole number.</summary>
    protected abstract BigInteger? AsInteger(OqlValue value);

    /// <summary>A value that stands alone as a condition. Null if it is no Boolean.</summary>
    protected abstract TCondition? AsCondition(OqlValue value);

    /// <summary>A path that stands alone as a condition. Null if it is no Boolean.</summary>
    protected abstract TCondition? AsCondition(TPath path);

    /// <summary>Null if the value is no text.</summary>
    protected abstract TCondition? Match(Token start, TPath path, OqlValue pattern, bool ignoreCase);

    protected abstract TCondition Join(bool isAnd, List<TCondition> parts);

    protected abstract TCondition Negate(TCondition condition);

    protected abstract TCondition Compare(TPath left, Relation relation, OqlValue right);

    protected abstract TCondition Compare(OqlValue left, Relation relation, TPath right);

    protected abstract TCondition Compare(TPath left, Relation relation, Token rightStart, TPath right);

    protected abstract TCondition IsNull(TPath path);

    /// <summary>Takes the name of the class from <see cref="ReadClassName"/>.</summary>
    protected abstract TCondition IsOfClass(Token start, TPath path);

    protected abstract TCondition IsAmong(TPath path, List<OqlValue> values);

    protected abstract TCondition Contains(Token start, TPath path, OqlValue value);

    /// <summary>Takes the direction from <see cref="ReadIsDescending"/>.</summary>
    protected abstract void OrderBy(Token start, TPath path);

    protected abstract Exception NestedTooDeeply();

    /// <summary>Reads the whole text: a condition, an order, a limit and an offset, each of which may be left out.</summary>
    protected (TCondition? Where, long? Limit, long? Offset) ReadQuery()
    {
        bool hasCondition = _tokens.Accept("where") || (Next.Kind != TokenKind.End && !StartsClause());
        var where = hasCondition ? ReadJunction(isAnd: false) : null;
        bool hasOrder = _tokens.Accept("order");
        if (hasOrder)
        {
            _tokens.Expect("by");
            do
            {
                OrderBy(Next, ReadPath());
            }
            while (_tokens.Accept(","));
        }

        long? limit = _tokens.Accept("limit") ? ReadCount() : null;
        long? offset = _tokens.Accept("offset") ? ReadCount() : null;
        if (Next.Kind != TokenKind.End)
        {
            throw Next.Unexpected(
                limit is not null ? "'offset' or the end"
                : hasOrder ? "',', 'desc', 'limit' or the end"
                : "'and', 'or', 'order by', 'limit' or the end");
        }

        return (where, limit, offset);
    }

    protected Token ReadClassName() => ReadName("'null' or the name of a class");

    protected bool ReadIsDescending() => !_tokens.Accept("asc") && _tokens.Accept("desc");

    private static object Number(Token token)
    {
        const int MaxDecimalDigits = 28;
        const NumberStyles FixedPoint = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint;
        var invariant = CultureInfo.InvariantCulture;
        if (BigInteger.TryParse(token.Value, NumberStyles.AllowLeadingSign, invariant, out var integer))
        {
            return integer;
        }

        bool fitsDecimal = token.Value.Count(char.IsAsciiDigit) <= MaxDecimalDigits;
        if (fitsDecimal && decimal.TryParse(token.Value, FixedPoint, invariant, out decimal exact))
        {
            return exact;
        }

        return double.TryParse(token.Value, NumberStyles.Float, invariant, out double number)
            ? number
            : throw token.Unexpected("a number such as 12, -0.5 or 1e6 (a date goes in quotes)");
    }

    /// <summary>A class may well have a member called Order or Limit, so the word alone does not decide.</summary>
    private bool StartsClause() => Next.Is("order")
        ? _tokens.Peek().Is("by")
        : (Next.Is("limit") || Next.Is("offset")) && _tokens.Peek().Kind is TokenKind.Number or TokenKind.Parameter;

    private long ReadCount()
    {
        var value = ReadValue();
        return AsInteger(value) is { Sign: >= 0 } count
            ? (long)BigInteger.Min(count, long.MaxValue)
            : throw value.Token.Unexpected("a whole number that is not negative");
    }

    /// <summary>The parts of an 'or' are 'and' junctions, and the parts of those are terms.</summary>
    private TCondition ReadJunction(bool isAnd)
    {
        List<TCondition> parts = [];
        do
        {
            parts.Add(isAnd ? ReadTerm() : ReadJunction(isAnd: true));
        }
        while (isAnd ? AcceptEither("and", "&&") : AcceptEither("or", "||"));
        return Join(isAnd, parts);
    }

    private TCondition ReadTerm()
    {
        _depth++;
        if (_depth > Limits.QueryDepth)
        {
            throw NestedTooDeeply();
        }

        TCondition term;
        if (AcceptEither("not", "!"))
        {
            term = Negate(ReadTerm());
        }
        else if (_tokens.Accept("("))
        {
            term = ReadJunction(isAnd: false);
            _tokens.Expect(")");
        }
        else
        {
            term = IsValueNext ? ReadPredicate(ReadValue()) : ReadPredicate(Next, ReadPath());
        }

        _depth--;
        return term;
    }

    private TCondition ReadPredicate(OqlValue value)
    {
        if (AcceptRelation() is { } relation)
        {
            return Compare(value, relation, ReadPath());
        }

        if (_tokens.Accept("in"))
        {
            return Contains(Next, ReadPath(), value);
        }

        return AsCondition(value) ?? throw Next.Unexpected("a comparison such as '='");
    }

    private TCondition ReadPredicate(Token start, TPath path)
    {
        const string Keywords = "'like', 'between', 'in' or 'contains'";
        if (AcceptRelation() is { } relation)
        {
            return ReadComparison(path, relation);
        }

        if (_tokens.Accept("is"))
        {
            bool isNegated = _tokens.Accept("not");
            var test = _tokens.Accept("null") ? IsNull(path) : IsOfClass(start, path);
            return isNegated ? Negate(test) : test;
        }

        if (_tokens.Accept("not"))
        {
            var negated = AcceptKeywordPredicate(start, path) ?? throw Next.Unexpected(Keywords);
            return Negate(negated);
        }

        return AcceptKeywordPredicate(start, path)
            ?? AsCondition(path)
            ?? throw Next.Unexpected($"a comparison such as '=', 'is', {Keywords}");
    }

    private TCondition? AcceptKeywordPredicate(Token start, TPath path) =>
        _tokens.Accept("like") ? ReadPattern(start, path, ignoreCase: false)
        : _tokens.Accept("ilike") ? ReadPattern(start, path, ignoreCase: true)
        : _tokens.Accept("between") ? ReadBetween(path)
        : _tokens.Accept("in") ? IsAmong(path, ReadList())
        : _tokens.Accept("contains") ? Contains(start, path, ReadValue())
        : null;

    private TCondition ReadComparison(TPath path, Relation relation) =>
        IsValueNext ? Compare(path, relation, ReadValue()) : Compare(path, relation, Next, ReadPath());

    private TCondition ReadBetween(TPath path)
    {
        var min = ReadComparison(path, Relation.AtLeast);
        _tokens.Expect("and");
        return Join(isAnd: true, [min, ReadComparison(path, Relation.AtMost)]);
    }

    private TCondition ReadPattern(Token start, TPath path, bool ignoreCase)
    {
        var pattern = ReadValue();
        return Match(start, path, pattern, ignoreCase) ?? throw pattern.Token.Unexpected("a pattern in quotes");
    }

    /// <summary>Values in brackets, or a parameter that is a list.</summary>
    private List<OqlValue> ReadList()
    {
        if (Next.Kind == TokenKind.Parameter)
        {
            return [ReadValue()];
        }

        List<OqlValue> values = [];
        _tokens.Expect("(");
        if (!Next.Is(")"))
        {
            do
            {
                values.Add(ReadValue());
            }
            while (_tokens.Accept(","));
        }

        _tokens.Expect(")");
        return values;
    }

    private TPath ReadPath()
    {
        var path = Root();
        if (_tokens.Accept("this") && !_tokens.Accept("."))
        {
            return path;
        }

        do
        {
            path = Member(path, ReadName("a member's name or a value"));
        }
        while (_tokens.Accept("."));
        return path;
    }

    private Token ReadName(string expected) => Next.IsName ? _tokens.Take() : throw Next.Unexpected(expected);

    private OqlValue ReadValue()
    {
        var token = IsValueNext ? _tokens.Take() : throw Next.Unexpected("a value");
        return new OqlValue(token, token.Kind switch
        {
            TokenKind.Text => token.Value,
            TokenKind.Parameter => Argument(token),
            TokenKind.Number => Number(token),
            _ => token.Is("null") ? null : token.Is("true"),
        });
    }

    private bool AcceptEither(string first, string second) => _tokens.Accept(first) || _tokens.Accept(second);

    private Relation? AcceptRelation() =>
        AcceptEither("=", "==") ? Relation.Equal
        : AcceptEither("!=", "<>") ? Relation.NotEqual
        : _tokens.Accept("<") ? Relation.Less
        : _tokens.Accept("<=") ? Relation.AtMost
        : _tokens.Accept(">") ? Relation.Greater
        : _tokens.Accept(">=") ? Relation.AtLeast
        : null;
}
