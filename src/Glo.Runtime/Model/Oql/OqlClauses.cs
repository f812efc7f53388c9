using System.Numerics;

namespace Glo.Model;

/// <param name="Value">What is selected.</param>
/// <param name="Name">The name after 'as', or else the value as it is written.</param>
/// <param name="HasAlias">Whether 'as' gave the name.</param>
internal sealed record OqlColumn(OqlNode Value, string Name, bool HasAlias);

internal sealed record OqlOrderKey(OqlNode Value, bool IsDescending);

/// <summary>The syntax of a whole OQL text: its clauses, each of which may be left out.</summary>
internal sealed class OqlClauses
{
    private readonly OqlLexer _tokens;
    private readonly OqlGrammar _grammar;

    /// <exception cref="QueryException">The text has a syntax error, or is a report where none may be.</exception>
    public OqlClauses(string text, IOqlContext context, bool allowsReport)
    {
        _tokens = new OqlLexer(text);
        _grammar = new OqlGrammar(_tokens, context);
        if (Next.Is("select") && !_grammar.IsMemberNext())
        {
            ReadReport(allowsReport);
        }
        else if (_tokens.Accept("where") || (Next.Kind != TokenKind.End && !_grammar.StartsClause(Next, _tokens.Peek())))
        {
            Where = _grammar.ReadExpression();
        }

        Order = AcceptBy("order") ? _grammar.ReadSeveral(ReadOrderKey) : [];
        Limit = _tokens.Accept("limit") ? ReadCount() : null;
        Offset = _tokens.Accept("offset") ? ReadCount() : null;
        End = Next.Kind == TokenKind.End ? Next : throw Leftover();
    }

    public bool IsDistinct { get; private set; }

    /// <summary>Empty unless it is a report.</summary>
    public List<OqlColumn> Columns { get; private set; } = [];

    public OqlNode? Where { get; private set; }

    public List<OqlNode> Groups { get; private set; } = [];

    public OqlNode? Having { get; private set; }

    public List<OqlOrderKey> Order { get; }

    public OqlNode? Limit { get; }

    public OqlNode? Offset { get; }

    public Token End { get; }

    private Token Next => _tokens.Next;

    public static QueryException NoCount(Token token) => token.Unexpected("a whole number that is not negative");

    private void ReadReport(bool isAllowed)
    {
        if (!isAllowed)
        {
            throw Next.Error(
                "'select' gives values, and here OQL must give objects. In a program use Query<T>(), or run it with glo query.");
        }

        _tokens.Take();
        IsDistinct = Next.Is("distinct") && !_grammar.IsMemberNext() && _tokens.Accept("distinct");
        Columns = _grammar.ReadSeveral(ReadColumn);
        Where = _tokens.Accept("where") ? _grammar.ReadExpression() : null;
        Groups = AcceptBy("group") ? _grammar.ReadSeveral(_grammar.ReadKey) : [];
        Having = _tokens.Accept("having") ? _grammar.ReadExpression() : null;
    }

    private bool AcceptBy(string keyword)
    {
        bool isThere = _tokens.Accept(keyword);
        if (isThere)
        {
            _tokens.Expect("by");
        }

        return isThere;
    }

    private OqlColumn ReadColumn()
    {
        var start = Next.Is("*") ? throw Next.Error("name the columns, or leave 'select' out for whole objects.") : Next;
        var value = _grammar.ReadExpression();
        string written = value.IsBareName ? value.Token.Value : _tokens.TextFrom(start);
        return _tokens.Accept("as")
            ? new OqlColumn(value, _grammar.ReadName("a name for the column").Value, HasAlias: true)
            : new OqlColumn(value, written, HasAlias: false);
    }

    private OqlOrderKey ReadOrderKey()
    {
        var key = _grammar.ReadKey();
        return key.Kind == OqlKind.Constant && Columns.Count == 0
            ? throw key.Token.Unexpected("a member's name or an expression")
            : new OqlOrderKey(key, IsDescending: !_tokens.Accept("asc") && _tokens.Accept("desc"));
    }

    private OqlNode ReadCount()
    {
        var count = _grammar.ReadConstant();
        return count.Token.Kind == TokenKind.Parameter || count.Value is BigInteger { Sign: >= 0 }
            ? count
            : throw NoCount(count.Token);
    }

    private QueryException Leftover() =>
        Limit is not null || Offset is not null ? Next.Unexpected(Offset is null ? "'offset' or the end" : "the end")
        : Order.Count > 0 ? Next.Unexpected("',', 'desc', 'limit' or the end")
        : Columns.Count > 0 ? Next.Unexpected(NextInReport())
        : Next.Is("group") ? Next.Error("'group by' needs a 'select' at the start, such as: select count() group by …")
        : _grammar.LoneValue is { } value && value.After == Next ? value.NoCondition()
        : Next.Unexpected("'and', 'or', 'order by', 'limit' or the end");

    private string NextInReport() =>
        (Having is not null ? "'and', 'or'"
            : Groups.Count > 0 ? "',', 'having'"
            : Where is not null ? "'and', 'or', 'group by'"
            : "',', 'as', 'where', 'group by'")
        + ", 'order by', 'limit' or the end";
}
