using System.Numerics;

namespace Glo.Model;

/// <summary>Reads OQL into the steps that lambdas also give. It needs only the schema.</summary>
internal sealed class OqlParser(string text, DatabaseSchema schema, ClassSchema root, IReadOnlyList<object?> arguments)
    : OqlGrammar<MemberPath, Condition>(text)
{
    private readonly HashSet<int> _usedArguments = [];
    private List<OrderKey>? _order;

    /// <param name="text">A condition, an order and a limit, each of which may be left out.</param>
    /// <param name="schema">The database's schema.</param>
    /// <param name="root">The class whose members the text names.</param>
    /// <param name="arguments">The values of <c>$1</c> and up: scalars, ids for objects, and lists of those.</param>
    public static List<Step> Parse(string text, DatabaseSchema schema, ClassSchema root, IReadOnlyList<object?> arguments) =>
        text.Length <= Limits.OqlLength
            ? new OqlParser(text, schema, root, arguments).ReadSteps()
            : throw new LimitExceededException(
                $"OQL may have at most {Limits.OqlLength} characters. Pass long texts and lists as parameters.");

    protected override MemberPath Root() => MemberPath.To(root);

    protected override MemberPath Member(MemberPath path, Token name)
    {
        if (path.Members.Length >= Limits.QueryDepth)
        {
            throw new LimitExceededException(
                $"A path may have at most {Limits.QueryDepth} members (position {name.Position}). Shorten it.");
        }

        var holder = path.Holder;
        if (holder is not null && FindMember(holder, name) is { } member)
        {
            return path.Then(member);
        }

        if (holder is ClassSchema && name.Is("ObjId"))
        {
            return path;
        }

        if (path.HasLength && (name.Is("Length") || name.Is("Count")))
        {
            return path.ToLength();
        }

        if (holder is null)
        {
            throw name.Error($"{path} is a {path.Type}, which has no member {name}.");
        }

        var known = holder.Members.Select(member => member.Name);
        throw Unknown(name, $"{holder} has no member", holder is ClassSchema ? known.Append("ObjId") : known);
    }

    protected override object? Argument(Token parameter)
    {
        int number = parameter.ParameterNumber;
        if (number < 1 || number > arguments.Count)
        {
            throw parameter.Error(
                $"there is no argument for {parameter}. Parameters count from $1, and {arguments.Count} were passed.");
        }

        _usedArguments.Add(number);
        return arguments[number - 1];
    }

    protected override BigInteger? AsInteger(OqlValue value) => Literal.AsInteger(value.Value);

    protected override Condition? AsCondition(OqlValue value) => value.Value switch
    {
        true => Condition.True,
        false => Condition.False,
        _ => null,
    };

    protected override Condition? AsCondition(MemberPath path) =>
        path.Type.NonNullable.Kind == TypeKind.Bool ? new Comparison(path, Relation.Equal, Literal.True) : null;

    protected override Condition? Match(Token start, MemberPath path, OqlValue pattern, bool ignoreCase)
    {
        if (path.Type.NonNullable.Kind != TypeKind.String)
        {
            throw start.Error($"{path} is a {path.Type}, and only text can match a pattern.");
        }

        return pattern.Value is string written ? new TextMatch(path, new TextPattern(written, ignoreCase)) : null;
    }

    protected override Condition Join(bool isAnd, List<Condition> parts) => Condition.Join(isAnd, parts);

    protected override Condition Negate(Condition condition) => new Negation(condition);

    protected override Condition Compare(MemberPath left, Relation relation, OqlValue right) =>
        OqlValues.Compare(left, relation, right);

    protected override Condition Compare(OqlValue left, Relation relation, MemberPath right) =>
        OqlValues.Compare(right, Comparison.Mirror(relation), left);

    protected override Condition Compare(MemberPath left, Relation relation, Token rightStart, MemberPath right) =>
        OqlValues.Compare(left, relation, rightStart, right);

    protected override Condition IsNull(MemberPath path) => new Comparison(path, Relation.Equal, Literal.Null);

    protected override Condition IsOfClass(Token start, MemberPath path)
    {
        if (!path.Type.NonNullable.IsReference)
        {
            throw start.Error($"{path} is no reference, so 'is' can only test it for null.");
        }

        var name = ReadClassName();
        var type = Spelling.Find(schema.Classes, type => type.Name, name.Value)
            ?? throw Unknown(name, "The schema has no class", schema.Classes.Select(type => type.Name));
        return new ClassTest(path, type);
    }

    protected override Condition IsAmong(MemberPath path, List<OqlValue> values) =>
        OqlValues.Among(path, [.. values.SelectMany(ElementsOf)]);

    protected override Condition Contains(Token start, MemberPath path, OqlValue value)
    {
        if (path.ElementType is { } type)
        {
            var element = new MemberPath(type, 1, []);
            var test = path.Type.Kind == TypeKind.Set && type.Kind == TypeKind.String && value.Value is string sought
                ? new Comparison(element, Relation.Equal, Literal.Of(sought)!) { UsesSetComparer = true }
                : OqlValues.Compare(element, Relation.Equal, value);
            return new AnyElement(path, Scope: 1, test);
        }

        return path.Type.NonNullable.Kind == TypeKind.String && value.Value is string part
            ? new TextMatch(path, new TextPattern($"*{TextPattern.Escape(part)}*", false))
            : throw start.Error($"{path} is a {path.Type}. Only a list or set contains values, and only text contains text.");
    }

    protected override void OrderBy(Token start, MemberPath path)
    {
        if (!path.Type.NonNullable.IsOrdered)
        {
            throw start.Error($"{path} is a {path.Type}, which has no order.");
        }

        _order ??= [];
        _order.Add(new OrderKey(path, ReadIsDescending()));
    }

    protected override Exception NestedTooDeeply() => new LimitExceededException(
        $"OQL may nest at most {Limits.QueryDepth} deep (position {Next.Position}). Use fewer brackets.");

    private static IEnumerable<OqlValue> ElementsOf(OqlValue value) =>
        value.Value is IEnumerable<object?> list ? list.Select(item => value with { Value = item }) : [value];

    private static MemberSchema? FindMember(TypeSchema holder, Token name)
    {
        var found = Spelling.Find(holder.Members, member => member.Name, name.Value);
        if (found is not null || holder is not ClassSchema type)
        {
            return found;
        }

        // A member that only one subclass has is null for the objects of the others.
        MemberSchema[] ofSubclasses = [.. type.Extent.SelectMany(subclass => subclass.Members).Distinct()];
        bool isAmbiguous = ofSubclasses.Count(member => member.Name == name.Value) > 1;
        return isAmbiguous ? null : Spelling.Find(ofSubclasses, member => member.Name, name.Value);
    }

    private static QueryException Unknown(Token name, string problem, IEnumerable<string> known)
    {
        string hint = Spelling.Nearest(name.Value, known) is { } nearest ? $" Did you mean '{nearest}'?" : "";
        return name.Error($"{problem} {name}.{hint}");
    }

    private List<Step> ReadSteps()
    {
        var (where, limit, offset) = ReadQuery();
        for (int number = 1; number <= arguments.Count; number++)
        {
            if (!_usedArguments.Contains(number))
            {
                throw Next.Error($"argument {number} is not used. Refer to it as ${number}, or leave it out.");
            }
        }

        List<Step> steps = [];
        if (where is not null)
        {
            steps.Add(new WhereStep(where));
        }

        if (_order is not null)
        {
            steps.Add(new OrderStep(_order));
        }

        if (offset is not null)
        {
            steps.Add(new SkipStep(offset.Value));
        }

        if (limit is not null)
        {
            steps.Add(new TakeStep(limit.Value));
        }

        return steps;
    }
}
