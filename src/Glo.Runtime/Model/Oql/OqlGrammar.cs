using System.Globalization;
using System.Numerics;

namespace Glo.Model;

/// <summary>What the grammar has to ask of the one who gives it meaning: the runtime, or the analyzers.</summary>
internal interface IOqlContext
{
    /// <summary>Whether the class may have a member of this name.</summary>
    bool IsMember(Token name);

    Exception LimitExceeded(Token at, string limit, string wayOut);
}

/// <summary>The syntax of OQL's conditions and expressions. No word is reserved, so a member may have any name.</summary>
internal sealed class OqlGrammar(OqlLexer tokens, IOqlContext context)
{
    public const string Predicates = "'like', 'between', 'in' or 'contains'";

    /// <summary>More terms than the longest text has, unless it repeats values.</summary>
    public const int MaxSize = 2 * Limits.OqlLength;

    /// <summary>A chain of operators nests without brackets, and all that reads the tree recurses.</summary>
    private const int MaxHeight = 4 * Limits.QueryDepth;

    private static readonly string[] Connectives = ["and", "or", "when", "then", "else", "end", "as", "where"];
    private static readonly string[] Suffixes = ["is", "not", "like", "ilike", "between", "in", "contains", "asc", "desc"];

    private int _depth, _memberPosition;

    /// <summary>The latest value that no comparison followed.</summary>
    public OqlNode? LoneValue { get; private set; }

    private Token Next => tokens.Next;

    private bool IsConstantNext =>
        Next.Kind is TokenKind.Number or TokenKind.Text or TokenKind.Parameter
        || Next.Is("null") || Next.Is("true") || Next.Is("false");

    private bool IsMemberPreferred => Next.Position == _memberPosition && IsMemberNext();

    /// <summary>Whether the next word, which could be a keyword, is a member and is followed as one would be.</summary>
    public bool IsMemberNext()
    {
        if (!Next.IsName || !context.IsMember(Next))
        {
            return false;
        }

        var after = tokens.Peek();
        return after.Kind == TokenKind.End || after.IsNegativeNumber || (after.Kind == TokenKind.Symbol && !after.Is("("))
            || Array.Exists(Connectives, after.Is) || Array.Exists(Suffixes, after.Is) || StartsClause(after, tokens.Peek(2));
    }

    /// <summary>A class may well have a member called Order or Limit, so the word alone does not decide.</summary>
    public bool StartsClause(Token first, Token second) => first.Is("order") || first.Is("group")
        ? second.Is("by")
        : (first.Is("limit") || first.Is("offset")) && second.Kind is TokenKind.Number or TokenKind.Parameter
            && !(second.IsNegativeNumber && context.IsMember(first));

    public OqlNode ReadExpression() => ReadJunction(isAnd: false);

    /// <summary>Reads what to sort or group by. There a member called Not or True goes before the keyword.</summary>
    public OqlNode ReadKey()
    {
        _memberPosition = Next.Position;
        return ReadExpression();
    }

    public Token ReadName(string expected) => Next.IsName ? tokens.Take() : throw Next.Unexpected(expected);

    public OqlNode ReadConstant()
    {
        var token = IsConstantNext ? tokens.Take() : throw Next.Unexpected("a value");
        object? value = token.Kind switch
        {
            TokenKind.Text => token.Value,
            TokenKind.Parameter => null,
            TokenKind.Number => Number(token),
            _ => token.Is("null") ? null : token.Is("true"),
        };
        return Node(OqlKind.Constant, token, [], value);
    }

    public List<T> ReadSeveral<T>(Func<T> read)
    {
        List<T> all = [];
        do
        {
            all.Add(read());
        }
        while (tokens.Accept(","));
        return all;
    }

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

    private OqlNode Node(OqlKind kind, Token token, IReadOnlyList<OqlNode> parts, object? value = null)
    {
        var node = new OqlNode(kind, token, parts) { Value = value, After = Next };
        if (node.Size > MaxSize)
        {
            throw context.LimitExceeded(token, $"stand for at most {MaxSize} terms", "Nest fewer 'between'");
        }

        return node.Height <= MaxHeight
            ? node
            : throw context.LimitExceeded(token, $"chain at most {MaxHeight} operators and members", "Shorten it");
    }

    private OqlNode Nested(Func<OqlNode> read)
    {
        _depth++;
        if (_depth > Limits.QueryDepth)
        {
            throw context.LimitExceeded(Next, $"nest at most {Limits.QueryDepth} deep", "Use fewer brackets");
        }

        var node = read();
        _depth--;
        return node;
    }

    /// <summary>The parts of an 'or' are 'and' junctions, and the parts of those are terms.</summary>
    private OqlNode ReadJunction(bool isAnd)
    {
        List<OqlNode> parts = [];
        do
        {
            parts.Add(isAnd ? Nested(ReadTerm) : ReadJunction(isAnd: true));
        }
        while (isAnd ? AcceptEither("and", "&&") : AcceptEither("or", "||"));
        return parts.Count == 1 ? parts[0] : Node(isAnd ? OqlKind.And : OqlKind.Or, parts[0].Start, parts);
    }

    private OqlNode ReadTerm()
    {
        var start = Next;
        if (!IsMemberPreferred && AcceptEither("not", "!"))
        {
            return Node(OqlKind.Not, start, [Nested(ReadTerm)]);
        }

        var value = ReadValue();
        var word = Next;
        if (AcceptRelation() is { } relation)
        {
            return Node(OqlKind.Comparison, start, [value, ReadOtherSide(value)], relation);
        }

        if (tokens.Accept("is"))
        {
            bool isNegated = tokens.Accept("not");
            var test = tokens.Accept("null")
                ? Node(OqlKind.IsNull, word, [value])
                : Node(OqlKind.IsOfClass, ReadName("'null' or the name of a class"), [value]);
            return isNegated ? Node(OqlKind.Not, word, [test]) : test;
        }

        if (tokens.Accept("not"))
        {
            return Node(OqlKind.Not, word, [AcceptPredicate(value) ?? throw Next.Unexpected(Predicates)]);
        }

        var term = AcceptPredicate(value) ?? value;
        LoneValue = term.IsCondition ? null : term;
        return term;
    }

    /// <summary>A constant is compared with a member called True or Null, rather than with another constant.</summary>
    private OqlNode ReadOtherSide(OqlNode first)
    {
        _memberPosition = first.Kind == OqlKind.Constant ? Next.Position : 0;
        return ReadValue();
    }

    private OqlNode? AcceptPredicate(OqlNode value)
    {
        var word = Next;
        return AcceptEither("like", "ilike") ? Node(OqlKind.Like, word, [value, ReadPattern()])
            : tokens.Accept("between") ? ReadBetween(word, value)
            : tokens.Accept("in") ? ReadIn(word, value)
            : tokens.Accept("contains") ? Node(OqlKind.Contains, word, [value, ReadValue()])
            : null;
    }

    private OqlNode ReadPattern()
    {
        var pattern = ReadConstant();
        return pattern.Token.Kind is TokenKind.Text or TokenKind.Parameter
            ? pattern
            : throw pattern.Token.Unexpected("a pattern in quotes");
    }

    private OqlNode ReadBetween(Token word, OqlNode value)
    {
        var min = Node(OqlKind.Comparison, word, [value, ReadValue()], Relation.AtLeast);
        tokens.Expect("and");
        var max = Node(OqlKind.Comparison, word, [value, ReadValue()], Relation.AtMost);
        return Node(OqlKind.And, word, [min, max]);
    }

    /// <summary>Constants in brackets, a parameter that is a list, or a collection.</summary>
    private OqlNode ReadIn(Token word, OqlNode value)
    {
        if (Next.Kind == TokenKind.Parameter)
        {
            return Node(OqlKind.Among, word, [value, ReadConstant()]);
        }

        if (!tokens.Accept("("))
        {
            var collection = Next.IsName ? ReadOtherSide(value) : throw Next.Unexpected("'('");
            return Node(OqlKind.Contains, word, [collection, value]);
        }

        var constants = Next.Is(")") ? [] : ReadSeveral(ReadConstant);
        tokens.Expect(")");
        return Node(OqlKind.Among, word, [value, .. constants]);
    }

    private OqlNode ReadValue()
    {
        List<OqlNode> parts = [ReadSum()];
        var symbol = Next;
        while (tokens.Accept("??"))
        {
            parts.Add(ReadSum());
        }

        var value = parts[parts.Count - 1];
        for (int i = parts.Count - 2; i >= 0; i--)
        {
            value = Node(OqlKind.Coalesce, symbol, [parts[i], value]);
        }

        return value;
    }

    private OqlNode ReadSum()
    {
        var sum = ReadProduct();
        while (Next.Is("+") || Next.Is("-") || Next.IsNegativeNumber)
        {
            tokens.SplitSign();
            sum = Node(OqlKind.Operator, tokens.Take(), [sum, ReadProduct()]);
        }

        return sum;
    }

    private OqlNode ReadProduct()
    {
        var product = ReadFactor();
        while (Next.Is("*") || Next.Is("/") || Next.Is("%"))
        {
            product = Node(OqlKind.Operator, tokens.Take(), [product, ReadFactor()]);
        }

        return product;
    }

    private OqlNode ReadFactor()
    {
        if (Next.Is("-"))
        {
            return Node(OqlKind.Operator, tokens.Take(), [Nested(ReadFactor)]);
        }

        if (IsConstantNext && !IsMemberPreferred)
        {
            return ReadConstant();
        }

        var value = ReadPathStart();
        while (tokens.Accept("."))
        {
            value = Node(OqlKind.Member, ReadName("a member's name or a value"), [value]);
        }

        return value;
    }

    private OqlNode ReadPathStart()
    {
        const string Expected = "a member's name or a value";
        if (tokens.Accept("("))
        {
            var inner = ReadExpression();
            tokens.Expect(")");
            return Node(inner.Kind, inner.Token, inner.Parts, inner.Value);
        }

        bool isMissing = Array.Exists(Connectives, Next.Is) && !context.IsMember(Next);
        var name = isMissing ? throw Next.Unexpected(Expected) : ReadName(Expected);
        return name.Is("this") ? Node(OqlKind.This, name, [])
            : name.Is("case") && Next.Is("when") ? ReadCase(name)
            : name.Kind == TokenKind.Word && tokens.Accept("(") ? ReadCall(name)
            : Node(OqlKind.Member, name, [Node(OqlKind.This, name, [])]);
    }

    private OqlNode ReadCall(Token name)
    {
        bool isEmpty = Next.Is(")") || (name.Is("count") && tokens.Accept("*"));
        var arguments = isEmpty ? [] : ReadSeveral(ReadExpression);
        tokens.Expect(")");
        return Node(OqlKind.Call, name, arguments);
    }

    private OqlNode ReadCase(Token word)
    {
        List<OqlNode> parts = [];
        while (tokens.Accept("when"))
        {
            parts.Add(ReadExpression());
            tokens.Expect("then");
            parts.Add(ReadExpression());
        }

        if (tokens.Accept("else"))
        {
            parts.Add(ReadExpression());
        }

        tokens.Expect("end");
        return Node(OqlKind.Case, word, parts);
    }

    private bool AcceptEither(string first, string second) => tokens.Accept(first) || tokens.Accept(second);

    private Relation? AcceptRelation() =>
        AcceptEither("=", "==") ? Relation.Equal
        : AcceptEither("!=", "<>") ? Relation.NotEqual
        : tokens.Accept("<") ? Relation.Less
        : tokens.Accept("<=") ? Relation.AtMost
        : tokens.Accept(">") ? Relation.Greater
        : tokens.Accept(">=") ? Relation.AtLeast
        : null;
}
