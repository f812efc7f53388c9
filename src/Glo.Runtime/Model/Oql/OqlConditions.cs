namespace Glo.Model;

/// <summary>Turns the syntax of conditions into their trees. Tests of plain paths stay as the first protocol has them.</summary>
internal sealed class OqlConditions(OqlBinder values, DatabaseSchema schema)
{
    public Condition Bind(OqlNode node)
    {
        if (!node.IsCondition || values.Groups?.HasKey(node) == true)
        {
            return IsTrue(node);
        }

        values.Count(node);
        return node.Kind switch
        {
            OqlKind.And or OqlKind.Or => Condition.Join(node.Kind == OqlKind.And, node.Parts.Select(Bind)),
            OqlKind.Not => new Negation(Bind(node.Parts[0])),
            OqlKind.Comparison => Compare(values.BindTerm(node.Parts[0]), (Relation)node.Value!, node.Parts[1]),
            OqlKind.IsNull => Condition.IsNull(values.Bind(node.Parts[0])),
            OqlKind.IsOfClass => IsOfClass(node),
            OqlKind.Like => Match(node),
            OqlKind.Among => OqlValues.Among(values.Bind(node.Parts[0]), [.. node.Parts.Skip(1).SelectMany(ElementsOf)]),
            _ => Contains(node.Parts[0], node.Parts[1]),
        };
    }

    /// <summary>The more constant side of a comparison goes to the right, where it adapts and where an index looks.</summary>
    private static int Constancy(OqlTerm term) => term.IsNull ? 3 : term.Computed is null ? 2 : term.Computed is Literal ? 1 : 0;

    private Condition IsTrue(OqlNode node) => values.BindTerm(node) switch
    {
        { Constant.Value: bool flag } => flag ? Condition.True : Condition.False,
        { Computed: { Type.NonNullable.Kind: TypeKind.Bool } value } => new Comparison(value, Relation.Equal, Literal.True),
        _ => throw node.NoCondition(),
    };

    private Comparison Compare(OqlTerm left, Relation relation, OqlNode other)
    {
        var right = values.BindTerm(other);
        if (Constancy(left) > Constancy(right))
        {
            (left, relation, right) = (right, Comparison.Mirror(relation), left);
        }

        return right.Computed is { } computed
            ? OqlValues.Compare(left.Operand, relation, other.Start, computed)
            : OqlValues.Compare(left.Operand, relation, right.Constant);
    }

    private ClassTest IsOfClass(OqlNode node)
    {
        var reference = values.Bind(node.Parts[0]);
        if (!reference.Type.NonNullable.IsReference)
        {
            throw node.Start.Error($"{reference} is no reference, so 'is' can only test it for null.");
        }

        var type = Spelling.Find(schema.Classes, type => type.Name, node.Token.Value)
            ?? throw OqlMembers.Unknown(node.Token, "The schema has no class", schema.Classes.Select(type => type.Name));
        return new ClassTest(reference, type);
    }

    private TextMatch Match(OqlNode node)
    {
        var text = values.Bind(node.Parts[0]);
        if (text.Type.NonNullable.Kind != TypeKind.String)
        {
            throw node.Start.Error($"{text} is a {text.Type}, and only text can match a pattern.");
        }

        return values.BindTerm(node.Parts[1]).Constant.Value is string pattern
            ? new TextMatch(text, new TextPattern(pattern, node.Token.Is("ilike")))
            : throw node.Parts[1].Token.Unexpected("a pattern in quotes");
    }

    private IEnumerable<OqlValue> ElementsOf(OqlNode constant)
    {
        var value = values.BindTerm(constant).Constant;
        return value.Value is IEnumerable<object?> list ? list.Select(item => value with { Value = item }) : [value];
    }

    private Condition Contains(OqlNode holder, OqlNode part)
    {
        var whole = values.Bind(holder);
        var sought = values.BindTerm(part);
        if (whole.ElementType is { } type)
        {
            bool isPlain = whole is MemberPath { Origin: null } && sought.Computed is null;
            int scope = isPlain ? OqlBinder.ElementScope : values.NewScope();
            var element = new MemberPath(type, scope, []);
            var test = sought.Computed is { } computed
                ? OqlValues.Compare(element, Relation.Equal, part.Start, computed)
                : OqlValues.Compare(element, Relation.Equal, sought.Constant);
            bool isText = sought.Computed is not null || sought.Constant.Value is string;
            bool usesComparer = whole.Type.Kind == TypeKind.Set && type.Kind == TypeKind.String && isText;
            return new AnyElement(whole, scope, test with { UsesSetComparer = usesComparer });
        }

        return (whole.Type.NonNullable.Kind, sought) switch
        {
            (TypeKind.String, { Constant.Value: string text }) =>
                new TextMatch(whole, new TextPattern($"*{TextPattern.Escape(text)}*", false)),
            (TypeKind.String, { Computed: { Type.NonNullable.Kind: TypeKind.String } text }) =>
                new Comparison(Computation.Of("Contains", whole, text)!, Relation.Equal, Literal.True),
            _ => throw holder.Start.Error(
                $"{whole} is a {whole.Type}. Only a list or set contains values, and only text contains text."),
        };
    }
}
