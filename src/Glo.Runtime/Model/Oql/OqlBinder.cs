namespace Glo.Model;

/// <summary>A value of OQL. A constant waits for its type until it meets another value.</summary>
internal readonly record struct OqlTerm(Operand? Computed, OqlValue Constant = default)
{
    public Operand Operand => Computed ?? OqlValues.ToLiteral(Constant);

    public bool IsNull => Computed is null && Constant.Value is null;
}

/// <summary>Turns the syntax of values into operands.</summary>
internal sealed class OqlBinder(DatabaseSchema schema, ClassSchema root, IReadOnlyList<object?> arguments) : IOqlContext
{
    /// <summary>The variable of 'contains', where no other can be in the way.</summary>
    public const int ElementScope = 1;

    private const int CharactersPerTerm = 16;

    private int _lastScope = ElementScope;
    private long _terms;

    public ClassSchema Root => root;

    public OqlArguments Arguments { get; } = new(arguments);

    public OqlConditions Conditions => field ??= new OqlConditions(this, schema);

    /// <summary>The groups that the values are of, or null while they are of objects.</summary>
    public OqlGroups? Groups { get; set; }

    public bool IsMember(Token name) => OqlMembers.FindMember(root, name) is not null;

    public Exception LimitExceeded(Token at, string limit, string wayOut) =>
        new LimitExceededException($"OQL may {limit} (position {at.Position}). {wayOut}.");

    public int NewScope() => ++_lastScope;

    public Operand Bind(OqlNode node) => BindTerm(node).Operand;

    public OqlTerm BindTerm(OqlNode node)
    {
        Count(node);
        return node.Kind == OqlKind.Constant ? new OqlTerm(null, Arguments.ValueOf(node)) : new OqlTerm(Compute(node));
    }

    /// <summary>Binds a value of the objects, whether or not they are grouped by now.</summary>
    public Operand BindUngrouped(OqlNode node)
    {
        var groups = Groups;
        Groups = null;
        var value = Bind(node);
        Groups = groups;
        return value;
    }

    public OrderStep BindOrder(IEnumerable<OqlOrderKey> keys) =>
        new([.. keys.Select(key => new OrderKey(Ordered(key.Value, Bind(key.Value)), key.IsDescending))]);

    public static Operand Ordered(OqlNode node, Operand value) =>
        value.Type.NonNullable.IsOrdered ? value : throw node.Start.Error($"{value} is a {value.Type}, which has no order.");

    /// <summary>'??', 'between' and the names of columns repeat values, so that a short text can stand for a vast tree.</summary>
    public void Count(OqlNode node) => Count(node.Token, 1 + (node.Token.Value.Length / CharactersPerTerm));

    private void Count(Token at, long terms)
    {
        _terms += terms;
        if (QueryRewriter.WithRoom(_terms) > OqlGrammar.MaxSize)
        {
            throw LimitExceeded(at, $"stand for at most {OqlGrammar.MaxSize} terms", "Repeat less within '??'");
        }
    }

    private Operand Compute(OqlNode node) => Groups?.Find(node) ?? node.Kind switch
    {
        OqlKind.This => Groups is null ? MemberPath.To(root) : throw Groups.Ungrouped(node.Token),
        OqlKind.Member => Member(node),
        OqlKind.Call when node.IsAggregate => throw OqlFunctions.MisplacedAggregate(node.Token),
        OqlKind.Call => OqlCalls.Call(node.Token, [.. node.Parts.Select(BindTerm)]),
        OqlKind.Operator => Operator(node),
        OqlKind.Coalesce => Coalesce(node),
        OqlKind.Case => Case(node),
        _ => Choice.Of(Conditions.Bind(node)),
    };

    private Operand Member(OqlNode node)
    {
        // A misspelt name is told as that, and not as one that is ungrouped.
        if (Groups is not null && node.Parts[0].Kind == OqlKind.This)
        {
            OqlMembers.Step(MemberPath.To(root), node.Token);
        }

        return OqlMembers.Step(Bind(node.Parts[0]), node.Token);
    }

    private Operand Operator(OqlNode node)
    {
        List<(OqlTerm Term, long Size)> parts = [.. node.Parts.Select(BindMeasured)];
        OqlTerm[] terms = [.. parts.Select(part => part.Term)];
        if (!node.Token.Is("+") || !OqlCalls.AreTexts(terms))
        {
            return OqlCalls.Operator(node.Token, terms);
        }

        var texts = parts.ConvertAll(part => OrEmpty(node.Token, OqlCalls.AsText(part.Term.Operand), part.Size));
        return Computation.Of("Concat", texts)!;
    }

    /// <summary>As in C#, a null adds nothing to a text.</summary>
    private Operand OrEmpty(Token at, Operand text, long size)
    {
        if (text is Literal or Computation { Function.Name: "Concat" })
        {
            return text is Literal { IsNull: true } ? Literal.Of("")! : text;
        }

        Count(at, size);
        return Choice.Coalesce(text, Literal.Of("")!)!;
    }

    private (OqlTerm Term, long Size) BindMeasured(OqlNode node)
    {
        long before = _terms;
        var term = BindTerm(node);
        return (term, _terms - before);
    }

    private Operand Coalesce(OqlNode node)
    {
        var (first, size) = BindMeasured(node.Parts[0]);
        Count(node.Token, size);
        var branches = new OqlBranches(node.Token, [first, BindTerm(node.Parts[1])]);
        return branches.Choose([Condition.HasValue(first.Operand)]);
    }

    private Operand Case(OqlNode node)
    {
        if (node.Parts.Count > 2 * Limits.LambdaDepth)
        {
            throw LimitExceeded(node.Token, $"have fewer than {Limits.LambdaDepth} 'when' in a 'case'", "Shorten it");
        }

        List<Condition> tests = [];
        List<OqlTerm> values = [];
        for (int i = 0; i + 1 < node.Parts.Count; i += 2)
        {
            tests.Add(Conditions.Bind(node.Parts[i]));
            values.Add(BindTerm(node.Parts[i + 1]));
        }

        values.Add(node.Parts.Count % 2 == 1 ? BindTerm(node.Parts[^1]) : new OqlTerm(null, new OqlValue(node.Token, null)));
        return new OqlBranches(node.Token, values).Choose(tests);
    }
}
