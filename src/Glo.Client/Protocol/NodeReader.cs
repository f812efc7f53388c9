using System.Runtime.CompilerServices;
using Glo.Model;
using NodeKind = Glo.Protocol.Messages.Node.KindOneofCase;
using StepKind = Glo.Protocol.Messages.Step.KindOneofCase;

namespace Glo.Protocol;

/// <summary>Reads the steps, conditions and values of one query from their nodes, and checks their types and variables.</summary>
internal sealed class NodeReader(DatabaseSchema schema, ClassSchema root, NodeReader.Budget budget)
{
    /// <summary>A test of all elements is three nodes for one level of a lambda.</summary>
    private const int MaxDepth = 3 * Limits.LambdaDepth;

    private const int MaxSequences = 256;

    /// <summary>Where the paths of each variable start.</summary>
    private readonly Dictionary<int, MemberPath> _variables = new() { [0] = MemberPath.To(root) };

    /// <summary>The variables of the innermost sequence, which a group replaces.</summary>
    private List<int> _own = [0];
    private Queue<Rpc.Node> _nodes = [];

    public Step StepOf(Rpc.Step step) => Whole(step.Where ?? step.Operands, () => NextStep(step));

    public Operand ValueOf(Rpc.Condition? tree) => Whole(tree, NextValue);

    public MemberPath PathOf(Rpc.Path? message)
    {
        Wire.Require(message is not null, "a path is missing");
        var origin = message.HasOrigin ? NextValue() : null;
        var start = origin is null ? _variables.GetValueOrDefault(message.Scope) : new(origin.Type, 0, []) { Origin = origin };
        return PathReader.Read(message, start ?? throw Wire.Invalid("a path is out of scope"), schema);
    }

    private static Operand Ordered(Operand value) =>
        value.Type.NonNullable.IsOrdered ? value : throw Wire.Invalid("a key has no order");

    private T Whole<T>(Rpc.Condition? tree, Func<T> read)
    {
        _nodes = new Queue<Rpc.Node>(tree?.Nodes ?? []);
        var whole = read();
        return _nodes.Count == 0 ? whole : throw Wire.Invalid("a condition has nodes to spare");
    }

    private T Next<T>(Func<Rpc.Node, T> read)
    {
        if (++budget.Depth > MaxDepth || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new LimitExceededException($"A condition may nest at most {MaxDepth} deep. For many alternatives, use a list.");
        }

        var part = read(_nodes.TryDequeue(out var node) ? node : throw Wire.Invalid("a condition lacks an operand"));
        budget.Depth--;
        return part;
    }

    private static List<T> Several<T>(int count, Func<T> read)
    {
        List<T> all = [];
        while (all.Count < count)
        {
            all.Add(read());
        }

        return all;
    }

    private int Declare(int scope, StoredType? type)
    {
        Wire.Require(type is not null, "it looks into something that is no collection");
        Wire.Require(scope > 0 && _variables.TryAdd(scope, new MemberPath(type, scope, [])), "it has the wrong scope");
        _own.Add(scope);
        return scope;
    }

    /// <summary>Reads a part whose variables end with it.</summary>
    private T Scoped<T>(Func<T> read, bool keepsVariables = false)
    {
        var outer = _own;
        _own = [];
        var part = read();
        if (keepsVariables)
        {
            outer.AddRange(_own);
        }
        else
        {
            _own.ForEach(scope => _variables.Remove(scope));
        }

        _own = outer;
        return part;
    }

    private Step NextStep(Rpc.Step step) => step.KindCase switch
    {
        StepKind.Where => new WhereStep(NextCondition()),
        StepKind.Order when step.Order.Keys.Count > 0 =>
            new OrderStep(
                [.. step.Order.Keys.Select(key => new OrderKey(Ordered(Subject(key.Path)), key.Descending, key.IgnoresCase))]),
        StepKind.Reverse => new ReverseStep(),
        StepKind.Skip when step.Skip >= 0 => new SkipStep(step.Skip),
        StepKind.Take when step.Take >= 0 => new TakeStep(step.Take),
        StepKind.Expand => new ExpandStep(Scoped(NextSequence, keepsVariables: true)),
        StepKind.DefaultIfEmpty => new DefaultIfEmptyStep(),
        StepKind.Group => NextGroup(step.Group),
        _ => throw Wire.Invalid("a step of its query is not valid"),
    };

    private GroupStep NextGroup(Rpc.Group group)
    {
        List<GroupKey> keys = [.. group.Keys.Select(key => new GroupKey(key.Scope, Ordered(NextValue()), key.IgnoresCase))];
        List<GroupValue> values = [.. group.Values.Select(value => new GroupValue(value.Scope, NextAggregation(value)))];

        // The new variables are declared first, so that they cannot have the numbers of the old.
        List<int> replaced = [.. _own];
        _own.Clear();
        keys.ForEach(key => Declare(key.Scope, key.Value.Type));
        values.ForEach(value => Declare(value.Scope, value.Aggregation.Type));
        replaced.ForEach(scope => _variables.Remove(scope));
        return new GroupStep(keys, values);
    }

    private Aggregation NextAggregation(Rpc.Aggregation message)
    {
        var filter = message.HasFilter ? NextCondition() : null;
        return Aggregation.Of(Wire.Defined((Aggregate)message.Function), NextValue()) is { } aggregation
            ? aggregation with { Filter = filter }
            : throw Wire.Invalid("an aggregate does not fit its value");
    }

    private Sequence NextSequence() => Next(node =>
    {
        Wire.Require(node.Sequence is { Variables.Count: > 0 }, "a sequence is missing");
        if (++budget.Sequences > MaxSequences)
        {
            throw new LimitExceededException(
                $"A query on a server may have at most {MaxSequences} subqueries and joins. Split it.");
        }

        QueryReader.EnsureFewSteps(node.Sequence.Steps);
        var source = NextSource(node.Sequence);
        var steps = Several(node.Sequence.Steps, () =>
            Next(step => NextStep(step.Step ?? throw Wire.Invalid("a step is missing"))));
        return new Sequence(source, [.. steps]);
    });

    private Source NextSource(Rpc.Sequence message)
    {
        if (message.Query is not null)
        {
            var query = new QueryReader(schema, message.Query, isReport: false, budget).Query;
            return new ObjectSource(Declare(message.Variables[0].Scope, MemberPath.To(query.Class).Type), query);
        }

        List<ElementVariable> all =
            [.. message.Variables.Select(each =>
                new ElementVariable(each.Scope, NextValue(), Wire.Defined((EntryPart)each.Part)))];
        all.ForEach(variable => Declare(variable.Scope, variable.Type));
        return new ElementSource(all);
    }

    private Operand Subject(Rpc.Path? path) => path is null ? NextValue() : PathOf(path);

    private Operand NextValue() => Next<Operand>(node => ++budget.Terms > Limits.QueryTerms
        ? throw new LimitExceededException($"A query may compute at most {Limits.QueryTerms} terms. Split it.")
        : node.KindCase switch
        {
            NodeKind.Member => PathOf(node.Path),
            NodeKind.Literal => ConstantReader.LiteralOf(node.Literal),
            NodeKind.Function => Computation.Of(node.Function.Name, Several(node.Function.Operands, NextValue))
                ?? throw Wire.Invalid("it calls a function that this server lacks, or with the wrong types"),
            NodeKind.Choice =>
                Choice.Of(NextCondition(), NextValue(), NextValue()) ?? throw Wire.Invalid("a choice has two types"),
            NodeKind.Subquery => Scoped(() => new Subquery(NextSequence(), NextAggregation(node.Subquery))
            {
                IfEmpty = Wire.Defined((Fault)node.Subquery.IfEmpty),
            }),
            _ => throw Wire.Invalid("a value is missing"),
        });

    private Condition NextCondition() => Next(node => node.KindCase switch
    {
        NodeKind.All or NodeKind.Any => new Junction(node.HasAll, Several(node.HasAll ? node.All : node.Any, NextCondition)),
        NodeKind.Not => new Negation(NextCondition()),
        _ => NextTest(node, Subject(node.Path)),
    });

    private Condition NextTest(Rpc.Node node, Operand value) => node.KindCase switch
    {
        NodeKind.AnyElement => Scoped(() => new AnyElement(value, Declare(node.AnyElement, value.ElementType), NextCondition())),
        NodeKind.ComparedToValue => Compare(node, value, ConstantReader.LiteralOf(node.ComparedToValue)),
        NodeKind.ComparedToPath or NodeKind.ComparedToOperand => Compare(node, value, Subject(node.ComparedToPath)),
        NodeKind.Matches when value.Type.NonNullable.Kind == TypeKind.String =>
            new TextMatch(value, new TextPattern(ConstantReader.TextOf(node.Matches), node.IgnoresCase)),
        NodeKind.Among => new Membership(value, [.. node.Among.Values.Select(ConstantReader.LiteralOf)], node.IgnoresCase),
        NodeKind.IsOfClass when value.Type.NonNullable.IsReference =>
            new ClassTest(value, PathReader.ClassOf(node.IsOfClass, schema)),
        _ => throw Wire.Invalid("a test does not fit its member"),
    };

    private static Comparison Compare(Rpc.Node node, Operand left, Operand right) =>
        new(left, Wire.Defined((Relation)node.Relation), right)
        {
            IgnoresCase = node.IgnoresCase,
            IsTotal = node.IsTotal,
            UsesSetComparer = node.UsesSetComparer && node.Relation == Rpc.Node.Types.Relation.Equal,
        };

    /// <summary>What a request has used of its limits, with the queries within it.</summary>
    internal sealed class Budget
    {
        public int Depth { get; set; }

        public int Terms { get; set; }

        public int Sequences { get; set; }
    }
}
