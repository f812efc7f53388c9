namespace Glo.Model;

/// <summary>The keys and aggregates of a 'group by' or a 'distinct', and the variables that stand for them afterwards.</summary>
internal sealed class OqlGroups(OqlBinder binder, bool isDistinct)
{
    private readonly List<(OqlNode Node, MemberPath Variable)> _variables = [];
    private readonly List<GroupKey> _keys = [];
    private readonly List<GroupValue> _values = [];

    public MemberPath AddKey(OqlNode node, Operand value)
    {
        if (!value.Type.NonNullable.IsOrdered)
        {
            throw node.Start.Error($"{value} is a {value.Type}, which cannot be compared. Use a member of it, or its Count.");
        }

        var variable = Declare(node, value.Type);
        _keys.Add(new GroupKey(variable.Scope, value));
        return variable;
    }

    public bool HasKey(OqlNode node) => _variables.Exists(each => AreSame(each.Node, node, binder));

    /// <summary>The variable for a key or an aggregate, or null if the value is neither.</summary>
    public MemberPath? Find(OqlNode node) => _variables.Find(each => AreSame(each.Node, node, binder)).Variable
        ?? (!node.IsAggregate ? null : isDistinct ? throw Ungrouped(node.Token) : AddAggregate(node));

    public QueryException Ungrouped(Token at) => at.Error(isDistinct
        ? $"{at} is not among the columns, and 'select distinct' can only be ordered by those. Select it too."
        : $"{at} is neither grouped nor aggregated. Add it to 'group by', or put it within an aggregate such as min(…).");

    public GroupStep ToStep() => new(_keys, _values);

    /// <summary>Whether two values are written alike, apart from spaces, brackets and the case of names.</summary>
    public static bool AreSame(OqlNode first, OqlNode second, OqlBinder binder)
    {
        if (first == second)
        {
            return true;
        }

        if (first.Kind != second.Kind || first.Size != second.Size || first.Parts.Count != second.Parts.Count)
        {
            return false;
        }

        var (left, right) = (first.Token.Value, second.Token.Value);
        bool areAlike = first.Kind switch
        {
            OqlKind.Constant => Equals(first.Value, second.Value) && first.Token.Kind == second.Token.Kind
                && (first.Token.Kind != TokenKind.Parameter || left == right),
            OqlKind.Member or OqlKind.Call or OqlKind.Operator or OqlKind.IsOfClass or OqlKind.Like =>
                left.Equals(right, StringComparison.OrdinalIgnoreCase),
            _ => Equals(first.Value, second.Value),
        };
        if (!areAlike || !first.Parts.Zip(second.Parts).All(pair => AreSame(pair.First, pair.Second, binder)))
        {
            return false;
        }

        // Two members may differ only in their case.
        return first.Kind != OqlKind.Member || left == right || first.HasAggregate
            || binder.BindUngrouped(first).ToString() == binder.BindUngrouped(second).ToString();
    }

    private MemberPath AddAggregate(OqlNode node)
    {
        var name = node.Token;
        var function = name.Is("avg") ? Aggregate.Average : Enum.Parse<Aggregate>(name.Value, ignoreCase: true);
        var value = node.Parts switch
        {
            [] when function == Aggregate.Count => Literal.True,
            [var only] => binder.BindUngrouped(only),
            _ => throw name.Error($"{name} takes one value."),
        };
        var aggregation = Aggregation.Of(function, value)
            ?? throw node.Parts[0].Start.Error($"{value} is a {value.Type}, which {name} does not take.");
        var variable = Declare(node, aggregation.Type);
        _values.Add(new GroupValue(variable.Scope, aggregation));
        return variable;
    }

    private MemberPath Declare(OqlNode node, StoredType type)
    {
        if (_variables.Count >= 2 * OqlReport.MaxColumns)
        {
            throw binder.LimitExceeded(node.Start, $"have at most {2 * OqlReport.MaxColumns} keys and aggregates", "Split it");
        }

        var variable = new MemberPath(type, binder.NewScope(), []);
        _variables.Add((node, variable));
        return variable;
    }
}
