using Glo.Common;

namespace Glo.Model;

/// <summary>Reads OQL into the steps that lambdas also give. It needs only the schema.</summary>
internal sealed class OqlParser
{
    private readonly OqlLexer _tokens;
    private readonly OqlOperands _operands;
    private int _depth;

    private OqlParser(string text, DatabaseSchema schema, ClassSchema root, IReadOnlyList<object?> arguments)
    {
        _tokens = new OqlLexer(text);
        _operands = new OqlOperands(_tokens, schema, root, arguments);
    }

    /// <param name="text">A condition, an order and a limit, each of which may be left out.</param>
    /// <param name="schema">The database's schema.</param>
    /// <param name="root">The class whose members the text names.</param>
    /// <param name="arguments">The values of <c>$1</c> and up: scalars, ids for objects, and lists of those.</param>
    public static List<Step> Parse(string text, DatabaseSchema schema, ClassSchema root, IReadOnlyList<object?> arguments) =>
        text.Length <= Limits.OqlLength
            ? new OqlParser(text, schema, root, arguments).ParseQuery()
            : throw new LimitExceededException(
                $"OQL may have at most {Limits.OqlLength} characters. Pass long texts and lists as parameters.");

    private List<Step> ParseQuery()
    {
        List<Step> steps = [];
        string expected = "'and', 'or', 'order by', 'limit' or the end";
        if (_tokens.Accept("where")
            || !(_tokens.Next.Kind == TokenKind.End || StartsClause("order") || StartsClause("limit") || StartsClause("offset")))
        {
            steps.Add(new WhereStep(ParseEither()));
        }

        if (_tokens.Accept("order"))
        {
            _tokens.Expect("by");
            steps.Add(ParseOrder());
            expected = "',', 'desc', 'limit' or the end";
        }

        long? limit = _tokens.Accept("limit") ? _operands.ParseCount() : null;
        long? offset = _tokens.Accept("offset") ? _operands.ParseCount() : null;
        steps.AddRange(offset is null ? [] : [new SkipStep(offset.Value)]);
        steps.AddRange(limit is null ? [] : [new TakeStep(limit.Value)]);
        _operands.EnsureAllArgumentsUsed(_tokens.Next.Kind == TokenKind.End ? _tokens.Next
            : throw _tokens.Next.Unexpected(limit is null ? expected : "'offset' or the end"));
        return steps;
    }

    /// <summary>A class may well have a member called Order or Limit, so the word alone does not decide.</summary>
    private bool StartsClause(string keyword) => _tokens.Next.Is(keyword) && _tokens.Peek() is var after
        && (keyword == "order" ? after.Is("by") : after.Kind is TokenKind.Number or TokenKind.Parameter);

    private OrderStep ParseOrder()
    {
        List<OrderKey> keys = [];
        do
        {
            var start = _tokens.Next;
            var path = _operands.ParsePath();
            keys.Add(path.Type.NonNullable.IsOrdered
                ? new OrderKey(path, Descending: !_tokens.Accept("asc") && _tokens.Accept("desc"))
                : throw start.Error($"{path} is a {path.Type}, which has no order."));
        }
        while (_tokens.Accept(","));
        return new OrderStep(keys);
    }

    private Condition ParseEither() => ParseJunction(isAnd: false, "or", "||", ParseAll);

    private Condition ParseAll() => ParseJunction(isAnd: true, "and", "&&", ParseTerm);

    private Condition ParseJunction(bool isAnd, string word, string symbol, Func<Condition> parsePart)
    {
        List<Condition> parts = [parsePart()];
        while (_tokens.Accept(word) || _tokens.Accept(symbol))
        {
            parts.Add(parsePart());
        }

        return Condition.Join(isAnd, parts);
    }

    private Condition ParseTerm()
    {
        if (++_depth > Limits.QueryDepth)
        {
            throw new LimitExceededException(
                $"OQL may nest at most {Limits.QueryDepth} deep (position {_tokens.Next.Position}). Use fewer brackets.");
        }

        Condition term;
        if (_tokens.Accept("not") || _tokens.Accept("!"))
        {
            term = new Negation(ParseTerm());
        }
        else if (_tokens.Accept("("))
        {
            term = ParseEither();
            _tokens.Expect(")");
        }
        else
        {
            term = _operands.IsValueNext ? ParseMirrored() : ParsePredicate(_tokens.Next, _operands.ParsePath());
        }

        _depth--;
        return term;
    }

    private Condition ParseMirrored()
    {
        var value = _operands.ParseValue();
        if (AcceptRelation() is { } relation)
        {
            return OqlValues.Compare(_operands.ParsePath(), Comparison.Mirror(relation), value);
        }

        return _tokens.Accept("in") ? Contains(_tokens.Next, _operands.ParsePath(), value)
            : value.Value is bool constant ? (constant ? Condition.True : Condition.False)
            : throw _tokens.Next.Unexpected("a comparison such as '='");
    }

    private Condition ParsePredicate(Token start, MemberPath path)
    {
        if (AcceptRelation() is { } relation)
        {
            return ParseComparison(path, relation);
        }

        bool isTest = _tokens.Accept("is"), isNegated = _tokens.Accept("not");
        var condition = isTest ? ParseTest(start, path)
            : _tokens.Next.Is("like") || _tokens.Next.Is("ilike") ? ParsePattern(start, path)
            : _tokens.Accept("between") ? ParseBetween(path)
            : _tokens.Accept("in") ? OqlValues.Among(path, _operands.ParseList())
            : _tokens.Accept("contains") ? Contains(start, path, _operands.ParseValue())
            : !isNegated && path.Type.NonNullable.Kind == TypeKind.Bool ? new Comparison(path, Relation.Equal, Literal.True)
            : throw _tokens.Next.Unexpected(
                $"{(isNegated ? "" : "a comparison such as '=', 'is', ")}'like', 'between', 'in' or 'contains'");
        return isNegated ? new Negation(condition) : condition;
    }

    private Comparison ParseComparison(MemberPath path, Relation relation) => _operands.IsValueNext
        ? OqlValues.Compare(path, relation, _operands.ParseValue())
        : OqlValues.Compare(path, relation, _tokens.Next, _operands.ParsePath());

    private Condition ParseBetween(MemberPath path)
    {
        var min = ParseComparison(path, Relation.AtLeast);
        _tokens.Expect("and");
        return Condition.Join(isAnd: true, [min, ParseComparison(path, Relation.AtMost)]);
    }

    private Condition ParseTest(Token start, MemberPath path) =>
        _tokens.Accept("null") ? new Comparison(path, Relation.Equal, Literal.Null)
        : path.Type.NonNullable.IsReference ? new ClassTest(path, _operands.ParseClass())
        : throw start.Error($"{path} is no reference, so 'is' can only test it for null.");

    private TextMatch ParsePattern(Token start, MemberPath path)
    {
        bool ignoreCase = _tokens.Take().Is("ilike");
        var (token, value) = _operands.ParseValue();
        return path.Type.NonNullable.Kind != TypeKind.String ? throw start.Error(
            $"{path} is a {path.Type}, and only text can match a pattern.")
            : value is string pattern ? new TextMatch(path, new TextPattern(pattern, ignoreCase))
            : throw token.Unexpected("a pattern in quotes");
    }

    private static Condition Contains(Token start, MemberPath path, OqlValue value) => (path.ElementType, value.Value) switch
    {
        ({ Kind: TypeKind.String } text, string sought) when path.Type.Kind == TypeKind.Set => new AnyElement(
            path,
            Scope: 1,
            new Comparison(new MemberPath(text, 1, []), Relation.Equal, Literal.Of(sought)!) { UsesSetComparer = true }),
        ({ } element, _) =>
            new AnyElement(path, Scope: 1, OqlValues.Compare(new MemberPath(element, 1, []), Relation.Equal, value)),
        (_, string part) when path.Type.NonNullable.Kind == TypeKind.String =>
            new TextMatch(path, new TextPattern($"*{TextPattern.Escape(part)}*", false)),
        _ => throw start.Error($"{path} is a {path.Type}. Only a list or set contains values, and only text contains text."),
    };

    private Relation? AcceptRelation() =>
        _tokens.Accept("=") || _tokens.Accept("==") ? Relation.Equal
        : _tokens.Accept("!=") || _tokens.Accept("<>") ? Relation.NotEqual
        : _tokens.Accept("<") ? Relation.Less
        : _tokens.Accept("<=") ? Relation.AtMost
        : _tokens.Accept(">") ? Relation.Greater
        : _tokens.Accept(">=") ? Relation.AtLeast
        : null;
}
