using System.Text.RegularExpressions;
using Glo.Common;
using Glo.Model;

namespace Glo.Analyzers.Usage.Oql;

/// <summary>Follows the grammar of the runtime's <c>OqlParser</c>, without comparing the types of values.</summary>
internal sealed class OqlRecognizer(string text, OqlNames names)
{
    private static readonly string[] Relations = ["=", "==", "!=", "<>", "<", "<=", ">", ">="];
    private static readonly Regex Number = new(@"^-?\d+\.?\d*([eE][+-]?\d+)?$");
    private static readonly Regex Count = new(@"^(\d+|-0+)$");

    private readonly OqlLexer _tokens = new(text);
    private int _depth;

    public List<Token> Parameters { get; } = [];

    private bool IsValueNext => _tokens.Next.Kind is TokenKind.Number or TokenKind.Text or TokenKind.Parameter
        || _tokens.Next.Is("null") || _tokens.Next.Is("true") || _tokens.Next.Is("false");

    /// <exception cref="QueryException">The text has a syntax error.</exception>
    public void ReadQuery()
    {
        var expected = "'and', 'or', 'order by', 'limit' or the end";
        if (_tokens.Accept("where") || !(_tokens.Next.Kind == TokenKind.End || StartsClause()))
        {
            ReadCondition();
        }

        if (_tokens.Accept("order"))
        {
            _tokens.Expect("by");
            ReadOrder();
            expected = "',', 'desc', 'limit' or the end";
        }

        expected = AcceptCount("limit") ? "'offset' or the end" : expected;
        expected = AcceptCount("offset") ? "the end" : expected;
        if (_tokens.Next.Kind != TokenKind.End)
        {
            throw _tokens.Next.Unexpected(expected);
        }
    }

    private bool StartsClause() => _tokens.Next.Is("order")
        ? _tokens.Peek().Is("by")
        : (_tokens.Next.Is("limit") || _tokens.Next.Is("offset"))
            && _tokens.Peek().Kind is TokenKind.Number or TokenKind.Parameter;

    private bool AcceptAny(params string[] choices) => choices.Any(_tokens.Accept);

    private bool AcceptCount(string keyword)
    {
        var isNext = _tokens.Accept(keyword);
        if (isNext && ReadValue() is { Kind: not TokenKind.Parameter } count
            && !(count.Kind == TokenKind.Number && Count.IsMatch(count.Value)))
        {
            throw count.Unexpected("a whole number that is not negative");
        }

        return isNext;
    }

    private void ReadOrder()
    {
        do
        {
            ReadPath();
            AcceptAny("asc", "desc");
        }
        while (_tokens.Accept(","));
    }

    private void ReadCondition()
    {
        do
        {
            ReadTerm();
        }
        while (AcceptAny("and", "&&", "or", "||"));
    }

    private void ReadTerm()
    {
        if (++_depth > Limits.QueryDepth)
        {
            throw _tokens.Next.Error($"it may nest at most {Limits.QueryDepth} deep.");
        }

        if (AcceptAny("not", "!"))
        {
            ReadTerm();
        }
        else if (_tokens.Accept("("))
        {
            ReadCondition();
            _tokens.Expect(")");
        }
        else if (IsValueNext)
        {
            ReadMirrored(ReadValue());
        }
        else
        {
            ReadPredicate(ReadPath());
        }

        _depth--;
    }

    private void ReadMirrored(Token value)
    {
        if (AcceptAny(Relations) || _tokens.Accept("in"))
        {
            ReadPath();
        }
        else if (!(value.Kind == TokenKind.Parameter || value.Is("true") || value.Is("false")))
        {
            throw _tokens.Next.Unexpected("a comparison such as '='");
        }
    }

    private void ReadPredicate(OqlPath path)
    {
        if (AcceptAny(Relations))
        {
            ReadOperand();
        }
        else if (_tokens.Accept("is"))
        {
            ReadTest();
        }
        else if (_tokens.Accept("not") is var isNegated && !AcceptKeywordPredicate() && (isNegated || !path.MayBeBool))
        {
            var others = isNegated ? "" : "a comparison such as '=', 'is', ";
            throw _tokens.Next.Unexpected($"{others}'like', 'between', 'in' or 'contains'");
        }
    }

    private bool AcceptKeywordPredicate()
    {
        var keyword = _tokens.Next;
        if (!AcceptAny("like", "ilike", "between", "in", "contains"))
        {
            return false;
        }

        if (keyword.Is("between"))
        {
            ReadOperand();
            _tokens.Expect("and");
            ReadOperand();
        }
        else if (keyword.Is("in"))
        {
            ReadList();
        }
        else if (ReadValue() is { Kind: not (TokenKind.Text or TokenKind.Parameter) } value && !keyword.Is("contains"))
        {
            throw value.Unexpected("a pattern in quotes");
        }

        return true;
    }

    private void ReadTest()
    {
        _tokens.Accept("not");
        if (!_tokens.Accept("null"))
        {
            names.CheckClass(ReadName("'null' or the name of a class"));
        }
    }

    private void ReadList()
    {
        if (_tokens.Next.Kind == TokenKind.Parameter)
        {
            ReadValue();
            return;
        }

        _tokens.Expect("(");
        for (var hasMore = !_tokens.Next.Is(")"); hasMore; hasMore = _tokens.Accept(","))
        {
            ReadValue();
        }

        _tokens.Expect(")");
    }

    private void ReadOperand()
    {
        if (IsValueNext)
        {
            ReadValue();
        }
        else
        {
            ReadPath();
        }
    }

    private OqlPath ReadPath()
    {
        var path = names.Root;
        for (var hasMore = !_tokens.Accept("this") || _tokens.Accept("."); hasMore; hasMore = _tokens.Accept("."))
        {
            path = names.Step(path, ReadName("a member's name or a value"));
        }

        return path;
    }

    private Token ReadName(string expected) => _tokens.Next.IsName ? _tokens.Take() : throw _tokens.Next.Unexpected(expected);

    private Token ReadValue()
    {
        var value = IsValueNext ? _tokens.Take() : throw _tokens.Next.Unexpected("a value");
        if (value.Kind == TokenKind.Parameter)
        {
            Parameters.Add(value);
        }

        return value.Kind != TokenKind.Number || Number.IsMatch(value.Value)
            ? value
            : throw value.Unexpected("a number such as 12, -0.5 or 1e6 (a date goes in quotes)");
    }
}
