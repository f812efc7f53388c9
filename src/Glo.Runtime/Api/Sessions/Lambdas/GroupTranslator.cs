using System.Linq.Expressions;
using Glo.Model;
using static Glo.Api.Translator;

namespace Glo.Api;

/// <summary>Translates <c>GroupBy</c> and <c>Distinct</c>, and what lambdas then ask of a group.</summary>
internal sealed class GroupTranslator(Translator translator)
{
    private readonly Dictionary<ParameterExpression, (GroupBuilder Builder, Expression Key)> _groups = [];

    private RowVariables Variables => translator.Variables;

    public GroupBuilder? Find(ParameterExpression parameter) => _groups.GetValueOrDefault(parameter).Builder;

    public Expression KeyOf(ParameterExpression group) => _groups[group].Key;

    public void Apply(SequenceBuilder rows, MethodCallExpression call, Expression[] arguments)
    {
        var lambdas = arguments.TakeWhile(argument => argument is LambdaExpression).Cast<LambdaExpression>().ToArray();
        var comparer = arguments[lambdas.Length..];
        switch (call.Method.Name, lambdas)
        {
            case ("Distinct", []):
                (rows.Row, rows.Includes) = (Group(rows, rows.Row, rows.Row, comparer).Key, rows.Includes);
                break;
            case ("DistinctBy", [var key]):
                var (firsts, _) = Group(rows, Variables.Apply(key, rows.Row), rows.Row, comparer);
                rows.Row = Rebind(firsts.Element, (_, value) =>
                    firsts.Add(AggregationOf(Aggregate.First, value, call), Variables));
                break;
            case ("GroupBy", [var key, .. var rest]):
                var element = rest is [{ Parameters.Count: 1 } selector, ..] ? Variables.Apply(selector, rows.Row) : rows.Row;
                var result = rest is [.., { Parameters.Count: 2 } last] ? last : null;
                var group = Expression.Parameter(
                    result?.Parameters[1].Type ?? SequenceTranslator.ElementTypeOf(call.Type), "group");
                _groups[group] = Group(rows, Variables.Apply(key, rows.Row), element, comparer);
                Variables.AddPart(group, "Key", KeyOf(group));
                rows.Row = result is null ? group : Variables.Apply(result, KeyOf(group), group);
                break;
            default:
                throw SequenceTranslator.CannotRun(call);
        }
    }

    /// <summary>
    /// An aggregate of a group that is computed as the rows go by. Null if that cannot be done: the operators are more than
    /// filters and projections, it needs the finished group, or it may fail for a group that C# would not come to.
    /// </summary>
    /// <param name="sequence">A group, or operators on one.</param>
    /// <param name="aggregate">Makes the aggregation from what the program sees of a row.</param>
    /// <param name="mayBeEmpty">Whether a filter may leave the group empty.</param>
    public MemberPath? TryAggregate(Expression sequence, Func<Expression, Aggregation> aggregate, bool mayBeEmpty)
    {
        List<Condition> filters = [];
        if (RowOf(sequence, filters) is not var (group, row))
        {
            return null;
        }

        var aggregation = aggregate(row);
        filters.AddRange(aggregation.Filter is null ? [] : [aggregation.Filter]);
        aggregation = aggregation with { Filter = filters.Count == 0 ? null : Condition.Join(isAnd: true, filters) };
        var shape = QueryShape.Of(shape => shape.Visit(aggregation));
        bool isOfRows = shape.Variables.All(scope => scope < group.FirstScope
            || _groups.Values.Any(other => other.Builder.FirstScope < group.FirstScope && other.Builder.Gives(scope)));
        return isOfRows && !shape.MayFail && (mayBeEmpty || filters.Count == 0) ? group.Add(aggregation, Variables) : null;
    }

    /// <summary>The rows of a group, for any other use. The group keeps their variables in lists.</summary>
    public SequenceBuilder RowsOf(GroupBuilder group, Expression source)
    {
        List<ElementVariable> variables = [];
        var row = Rebind(group.Element, (parameter, value) =>
        {
            if (!group.Lists.TryGetValue(parameter, out var list))
            {
                group.Lists[parameter] = list = group.Add(AggregationOf(Aggregate.List, value, source), Variables);
            }

            variables.Add(new ElementVariable(Variables.NewScope(), list));
            return new MemberPath(value.Type, variables[^1].Scope, []);
        });
        if (variables.Count == 0)
        {
            variables.Add(new(Variables.NewScope(), group.Add(AggregationOf(Aggregate.List, Literal.True, source), Variables)));
        }

        return new SequenceBuilder(new ElementSource(variables), row);
    }

    private static Aggregation AggregationOf(Aggregate function, Operand value, Expression source) =>
        Aggregation.Of(function, value) ?? throw Untranslatable(source, "the database cannot keep a lazy collection in a group");

    private (GroupBuilder Builder, Expression Key) Group(
        SequenceBuilder rows, Expression key, Expression element, Expression[] comparer)
    {
        List<GroupKey> keys = [];
        bool ignoresCase = translator.Functions.IgnoresCase(comparer);
        var values = Composites.LeavesOf(key)
            .ConvertAll(leaf => translator.IsConstant(leaf) ? null : translator.Values.Translate(leaf));
        var group = new GroupBuilder(keys, element, Variables.NewScope());
        int next = 0;
        var grouped = Composites.MapLeaves(key, leaf =>
        {
            if (values[next++] is not { } value)
            {
                return leaf;
            }

            keys.Add(value.Type.IsOrdered
                ? new GroupKey(Variables.NewScope(), value.Value, ignoresCase)
                : throw Untranslatable(
                    leaf, "the database cannot tell these values apart. Use an anonymous type of their members"));
            return Variables.Add(value, keys[^1].Scope, leaf);
        });
        if (keys.Count == 0)
        {
            // Without any key, no rows would give a group too.
            keys.Add(new GroupKey(Variables.NewScope(), Literal.True));
        }

        rows.Add(group);
        return (group, grouped);
    }

    /// <summary>The same row, over other variables. What it computes from an earlier group is kept as a value.</summary>
    private Expression Rebind(Expression row, Func<Expression, Operand, MemberPath> keep)
    {
        var variables = translator.Captured.VariablesOf(row);
        if (variables.TrueForAll(variable => Variables.Find(variable) is not null))
        {
            return Variables.Replace(row, variables.ToDictionary(variable => variable, Kept));
        }

        if (row is ParameterExpression entry && entry.Type.Is(typeof(KeyValuePair<,>)))
        {
            var kept = Expression.Parameter(entry.Type, entry.Name);
            Variables.AddPart(kept, "Key", Kept(Variables.PartOf(entry, "Key")));
            Variables.AddPart(kept, "Value", Kept(Variables.PartOf(entry, "Value")));
            return kept;
        }

        return Composites.IsCreation(row) ? Composites.MapParts(row, part => Rebind(part, keep)) : Kept(row);

        Expression Kept(Expression part)
        {
            var value = translator.Values.Translate(part);
            return Variables.Add(value with { Value = keep(part, value.Value) }, part.Type, (part as ParameterExpression)?.Name);
        }
    }

    private (GroupBuilder Group, Expression Row)? RowOf(Expression sequence, List<Condition> filters)
    {
        if (sequence is ParameterExpression parameter && Find(parameter) is { } group)
        {
            return (group, group.Element);
        }

        if (sequence is not MethodCallExpression { Method.Name: "Where" or "Select", Arguments: [var source, var lambda] } call
            || !SequenceTranslator.IsOperator(call) || RowOf(source, filters) is not var (found, row))
        {
            return null;
        }

        var body = Variables.Apply(lambda, row);
        if (call.Method.Name == "Where")
        {
            filters.Add(translator.Conditions.Translate(body));
        }

        return (found, call.Method.Name == "Select" ? body : row);
    }
}
