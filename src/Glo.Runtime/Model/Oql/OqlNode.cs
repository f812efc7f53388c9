namespace Glo.Model;

/// <summary>A constant of OQL, before it is known what it is compared with.</summary>
internal readonly record struct OqlValue(Token Token, object? Value);

/// <summary>The kinds of syntax, with the parts that each has. Those from <see cref="And"/> on are conditions.</summary>
internal enum OqlKind
{
    Constant,
    This,

    /// <summary>The holder. The token is the member's name.</summary>
    Member,

    /// <summary>The arguments. The token is the function's name.</summary>
    Call,

    /// <summary>One operand or two. The token is the symbol.</summary>
    Operator,
    Coalesce,

    /// <summary>Pairs of a condition and a value, and perhaps a last value.</summary>
    Case,
    And,
    Or,
    Not,
    Comparison,
    IsNull,

    /// <summary>The reference. The token is the class's name.</summary>
    IsOfClass,

    /// <summary>The text and the pattern. The token is 'like' or 'ilike'.</summary>
    Like,

    /// <summary>The value, and then the constants.</summary>
    Among,

    /// <summary>The collection or text, and what is sought in it.</summary>
    Contains,
}

/// <summary>An expression or a condition as it is written, before its names have a meaning.</summary>
internal sealed class OqlNode(OqlKind kind, Token token, IReadOnlyList<OqlNode> parts)
{
    public OqlKind Kind => kind;

    public Token Token => token;

    public IReadOnlyList<OqlNode> Parts => parts;

    /// <summary>The value of a constant that is no parameter, or the relation of a comparison.</summary>
    public object? Value { get; init; }

    /// <summary>The token that follows it.</summary>
    public Token After { get; init; }

    public Token Start { get; } = parts.Count > 0 && parts[0].Start.Position < token.Position ? parts[0].Start : token;

    public int Height { get; } = 1 + (parts.Count == 0 ? 0 : parts.Max(part => part.Height));

    /// <summary>The number of nodes. A 'between' has its value twice.</summary>
    public long Size { get; } = 1 + parts.Sum(part => part.Size);

    public bool HasAggregate { get; } =
        (kind == OqlKind.Call && OqlFunctions.IsAggregate(token, parts.Count)) || parts.Any(part => part.HasAggregate);

    public bool IsAggregate => kind == OqlKind.Call && OqlFunctions.IsAggregate(token, parts.Count);

    public bool IsCondition => kind >= OqlKind.And;

    /// <summary>Whether it is a name with nothing before it.</summary>
    public bool IsBareName => kind == OqlKind.Member && parts[0].Token == token;

    public OqlNode With(IReadOnlyList<OqlNode> others) => new(kind, token, others) { Value = Value, After = After };

    /// <summary>The error for a value that stands where a condition must.</summary>
    public QueryException NoCondition() => After.Unexpected(
        kind == OqlKind.Constant ? "a comparison such as '='" : $"a comparison such as '=', 'is', {OqlGrammar.Predicates}");
}
