using Glo.Model;

namespace Glo.Protocol;

/// <summary>Writes steps, conditions and values as nodes in prefix order.</summary>
/// <param name="numbersByDepth">Whether variables are numbered as the first protocol has them. There must be no sequence.</param>
internal sealed class NodeWriter(bool numbersByDepth)
{
    private readonly List<int> _elements = [];
    private Rpc.Condition _tree = new();

    public static Rpc.Condition ToMessage(Operand value)
    {
        var writer = new NodeWriter(numbersByDepth: false);
        writer.Add(value);
        return writer._tree;
    }

    public Rpc.Step ToMessage(Step step)
    {
        _tree = new Rpc.Condition();
        var message = new Rpc.Step();
        Fill(message, step);
        if (step is WhereStep)
        {
            message.Where = _tree;
        }
        else if (_tree.Nodes.Count > 0)
        {
            message.Operands = _tree;
        }

        return message;
    }

    private Rpc.Node Add(Rpc.Node node)
    {
        _tree.Nodes.Add(QueryRewriter.WithRoom(node));
        return node;
    }

    private void Fill(Rpc.Step message, Step step)
    {
        switch (step)
        {
            case WhereStep where:
                message.Where = new Rpc.Condition();
                Add(where.Condition);
                break;
            case OrderStep order:
                message.Order = new Rpc.Order();
                message.Order.Keys.AddRange(order.Keys.Select(key => new Rpc.OrderKey
                {
                    Path = PathOrAdd(key.Value),
                    Descending = key.Descending,
                    IgnoresCase = key.IgnoresCase,
                }));
                break;
            case SkipStep skip:
                message.Skip = skip.Count;
                break;
            case TakeStep take:
                message.Take = take.Count;
                break;
            case ExpandStep expand:
                message.Expand = Wire.Nothing;
                Add(expand.Rows);
                break;
            case GroupStep group:
                message.Group = Add(group);
                break;
            case DefaultIfEmptyStep:
                message.DefaultIfEmpty = Wire.Nothing;
                break;
            default:
                message.Reverse = Wire.Nothing;
                break;
        }
    }

    private Rpc.Group Add(GroupStep group)
    {
        var message = new Rpc.Group();
        foreach (var key in group.Keys)
        {
            message.Keys.Add(new Rpc.Variable { Scope = key.Scope, IgnoresCase = key.IgnoresCase });
            Add(key.Value);
        }

        foreach (var value in group.Values)
        {
            message.Values.Add(Add(value.Aggregation));
            message.Values[^1].Scope = value.Scope;
        }

        return message;
    }

    private Rpc.Aggregation Add(Aggregation aggregation)
    {
        if (aggregation.Filter is { } filter)
        {
            Add(filter);
        }

        Add(aggregation.Value);
        var function = (Rpc.Aggregate.Types.Function)aggregation.Function;
        return new() { Function = function, HasFilter = aggregation.Filter is not null };
    }

    private void Add(Sequence rows)
    {
        var message = Add(new Rpc.Node { Sequence = new() { Steps = rows.Steps.Length } }).Sequence;
        if (rows.Source is ObjectSource objects)
        {
            message.Variables.Add(new Rpc.Variable { Scope = objects.Scope });
            message.Query = objects.Query.ToMessage();
        }

        foreach (var variable in (rows.Source as ElementSource)?.Variables ?? [])
        {
            message.Variables.Add(new Rpc.Variable { Scope = variable.Scope, Part = (Rpc.Variable.Types.Part)variable.Part });
            Add(variable.Collection);
        }

        foreach (var step in rows.Steps)
        {
            Fill(Add(new Rpc.Node { Step = new() }).Step, step);
        }
    }

    private void Add(Operand value)
    {
        var node = Add(new Rpc.Node());
        switch (value)
        {
            case MemberPath path:
                node.Member = Wire.Nothing;
                node.Path = PathOrAdd(path);
                break;
            case Literal literal:
                node.Literal = literal.ToTypedMessage();
                break;
            case Computation call:
                node.Function = new Rpc.FunctionCall { Name = call.Function.Name, Operands = call.Arguments.Count };
                call.Arguments.ToList().ForEach(Add);
                break;
            case Choice choice:
                node.Choice = Wire.Nothing;
                Add(choice.Test);
                Add(choice.Then);
                Add(choice.Otherwise);
                break;
            case Subquery subquery:
                Add(subquery.Rows);
                node.Subquery = Add(subquery.Aggregation);
                node.Subquery.IfEmpty = (Rpc.Fault)subquery.IfEmpty;
                break;
        }
    }

    /// <summary>A path stands in its node. Any other value follows it.</summary>
    private Rpc.Path? PathOrAdd(Operand value)
    {
        if (value is not MemberPath path)
        {
            Add(value);
            return null;
        }

        if (path.Origin is { } origin)
        {
            Add(origin);
        }

        return (numbersByDepth ? path with { Scope = _elements.LastIndexOf(path.Scope) + 1 } : path).ToMessage();
    }

    private void Add(Condition condition)
    {
        var node = Add(new Rpc.Node());
        switch (condition)
        {
            case Junction { IsAnd: true } all:
                node.All = all.Parts.Count;
                all.Parts.ToList().ForEach(Add);
                break;
            case Junction any:
                node.Any = any.Parts.Count;
                any.Parts.ToList().ForEach(Add);
                break;
            case Negation negation:
                node.Not = Wire.Nothing;
                Add(negation.Inner);
                break;
            case AnyElement any:
                node.Path = PathOrAdd(any.Collection);
                _elements.Add(any.Scope);
                node.AnyElement = numbersByDepth ? _elements.Count : any.Scope;
                Add(any.Inner);
                _elements.RemoveAt(_elements.Count - 1);
                break;
            case TextMatch match:
                (node.Path, node.IgnoresCase) = (PathOrAdd(match.Text), match.Pattern.IgnoresCase);
                node.Matches = Wire.Wrap(Literal.Of(match.Pattern.Text)!.Bytes);
                break;
            case Membership membership:
                (node.Path, node.IgnoresCase) = (PathOrAdd(membership.Value), membership.IgnoresCase);
                node.Among = new Rpc.Literals { Values = { membership.Candidates.Select(QueryWriter.ToMessage) } };
                break;
            case ClassTest test:
                (node.Path, node.IsOfClass) = (PathOrAdd(test.Reference), test.Class.Id);
                break;
            default:
                Fill(node, (Comparison)condition);
                break;
        }
    }

    private void Fill(Rpc.Node node, Comparison comparison)
    {
        (node.Path, node.Relation) = (PathOrAdd(comparison.Left), (Rpc.Node.Types.Relation)comparison.Relation);
        (node.IgnoresCase, node.IsTotal) = (comparison.IgnoresCase, comparison.IsTotal);
        node.UsesSetComparer = comparison.UsesSetComparer;
        if (comparison.Right is Literal literal)
        {
            node.ComparedToValue = literal.ToMessage();
        }
        else if (PathOrAdd(comparison.Right) is { } path)
        {
            node.ComparedToPath = path;
        }
        else
        {
            node.ComparedToOperand = Wire.Nothing;
        }
    }
}
