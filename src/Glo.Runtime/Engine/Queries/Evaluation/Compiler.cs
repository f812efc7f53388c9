using Glo.Model;

namespace Glo.Engine;

/// <summary>Turns operands and conditions into the nodes that evaluate them. It generates no code.</summary>
internal sealed class Compiler(QueryRun run, ClassSchema root)
{
    private Dictionary<int, StoredType>? _variables;
    private int _terms;

    public QueryRun Run => run;

    /// <summary>A compiler with the variables that this one has now.</summary>
    public Compiler Copy() => new(run, root) { _variables = _variables is null ? null : new(_variables) };

    public void Declare(int scope, StoredType type) => (_variables ??= [])[scope] = type;

    public VariableNode Variable(int scope) => new(scope, _variables?.GetValueOrDefault(scope) ?? StoredType.Of(TypeKind.Ref));

    public ValueNode Compile(Operand operand) => Counted(operand) switch
    {
        MemberPath path => Compile(path),
        Literal literal => new ConstantNode(literal),
        Computation call => new FunctionNode(call.Function, [.. call.Arguments.Select(Compile)]),
        Choice choice => new ChoiceNode(Compile(choice.Test), Compile(choice.Then), Compile(choice.Otherwise), choice.Type),
        _ => Compile((Subquery)operand),
    };

    public TestNode Compile(Condition condition) => Counted(condition) switch
    {
        Comparison comparison => Compile(comparison),
        Junction { IsAnd: true } all => new AllTest([.. all.Parts.Select(Compile)]),
        Junction any => new NoneTest(new NoneTest([.. any.Parts.Select(Compile)])),
        Negation negation => new NoneTest(Compile(negation.Inner)),
        TextMatch match => new PatternTest(Compile(match.Text), match.Pattern),
        Membership membership => Compile(membership),
        ClassTest test => new InstanceTest(Compile(test.Reference), test.Class, run.Schema),
        _ => Compile((AnyElement)condition),
    };

    /// <summary>Compiles two operands so that their columns are of one type.</summary>
    /// <exception cref="QueryException">They cannot be compared.</exception>
    public (ValueNode Left, ValueNode Right) Compile(Operand left, Operand right)
    {
        var first = Compile(left);
        var second = Compile((right as Literal)?.As(Column.KindOf(first.Type)) ?? right);
        if (!first.Type.IsOrdered || first.Type.KeyKind != second.Type.KeyKind)
        {
            throw new QueryException($"{left} is a {first.Type} and {right} is a {second.Type}, so they cannot be compared.");
        }

        var common = Numbers.Widens(first.Type, second.Type) ? second.Type.Kind
            : Numbers.Widens(second.Type, first.Type) ? first.Type.Kind
            : first.Type.KeyKind;
        return Column.KindOf(first.Type) == Column.KindOf(second.Type)
            ? (first, second)
            : (Cast(first, common), Cast(second, common));
    }

    public static ValueNode Cast(ValueNode number, TypeKind to, bool isChecked = false) => number.Type.Kind == to ? number
        : Function.Find(Conversions.NameOf(to, isChecked), number.Type.Kind) is { } cast ? new FunctionNode(cast, number)
        : throw new QueryException($"A {number.Type} cannot be converted to a {StoredType.Of(to)}.");

    private T Counted<T>(T term)
    {
        // The tests of plain paths are left out, since the first release set no limit on them.
        _terms += term is Computation or Choice or Subquery ? 1 : 0;
        return _terms <= Limits.QueryTerms
            ? QueryRewriter.WithRoom(term)
            : throw new LimitExceededException($"A query may compute at most {Limits.QueryTerms} terms. Split it.");
    }

    private ValueNode Compile(MemberPath path)
    {
        var node = path.Origin is { } origin ? Compile(origin) : Variable(path.Scope);
        int detours = 0;
        for (int step = 0; step <= path.Members.Length; step++)
        {
            var member = step < path.Members.Length ? path.Members[step] : null;
            var stored = member is null ? null : Read(node, member, step == 0 && path.IsFromRoot ? root : node.Type.Named);
            bool hasDetour = detours < path.Detours.Length && path.Detours[detours].Step == step;
            node = hasDetour
                ? new DetourNode(node, stored, path.Detours[detours++], member?.Type ?? StoredType.Of(TypeKind.Int64))
                : stored ?? node;
        }

        if (path is { IsNarrowed: true, Holder: { } subclass } && node.Type.IsReference)
        {
            node = new NarrowingNode(node, subclass, run.Schema);
        }

        node = path.IsLength ? new LengthNode(node) : node;
        return !path.IsConverted ? node
            : path.Type.Kind == TypeKind.ObjId && node.Type.IsReference ? new IdNode(node)
            : Cast(node, path.Type.Kind);
    }

    private ValueNode Read(ValueNode holder, MemberSchema member, TypeSchema? type)
    {
        var value = new MemberNode(holder, member, isInEveryHolder: type?.IsA(member.DeclaringType) == true, run);
        return member.Type.IsLazyCollection ? new EntriesNode(holder, value, member, run.Records) : value;
    }

    private ValueNode Compile(Subquery subquery)
    {
        bool isClosed = QueryShape.Of(subquery).Variables.Count == 0;
        var pipeline = Pipeline.Of(subquery.Rows, this, isClosed);
        var node = new SubqueryNode(pipeline, new Aggregator(subquery.Aggregation, this), subquery);
        return isClosed ? new OnceNode(node) : ReferrerCount.Replace(node, subquery, this);
    }

    private TestNode Compile(Comparison comparison)
    {
        if (comparison.Right is Literal { IsNull: true })
        {
            var holds = comparison.Outcomes();
            bool passesNull = holds.HasFlag(Outcomes.BothAreNull), passesOthers = holds.HasFlag(Outcomes.OnlyRightIsNull);
            return new NullTest(Compile(comparison.Left), passesNull, passesOthers);
        }

        if (comparison is { UsesSetComparer: true, Left: MemberPath { Origin: null } element })
        {
            // Texts that are equal are also equal when case is ignored.
            var ordinal = comparison with { UsesSetComparer = false };
            var folding = new AllTest(new FoldingSetTest(Variable(element.Scope)), Compile(ordinal with { IgnoresCase = true }));
            return new NoneTest(new NoneTest(Compile(ordinal), folding));
        }

        var (left, right) = Compile(comparison.Left, comparison.Right);
        return left.Result.Accept(new ComparisonMaker(left, right, comparison));
    }

    private TestNode Compile(Membership membership)
    {
        var value = Compile(membership.Value);
        var candidates = Column.For(value.Type);
        foreach (var candidate in membership.Candidates)
        {
            if ((value.Type.IsOrdered || candidate.IsNull) && candidate.As(Column.KindOf(value.Type)) is { } literal)
            {
                candidates.Grow(candidates.Count + 1);
                candidates.Decode(candidates.Count - 1, new Encoded(literal.Bytes), literal.Type);
            }
        }

        return value.Type.IsOrdered
            ? value.Result.Accept(new MembershipMaker(value, candidates, membership.IgnoresCase))
            : new NullTest(value, passesNull: candidates.HasNulls, passesOthers: false);
    }

    private NullTest Compile(AnyElement any)
    {
        var matches = new Sequence(new ElementSource([new(any.Scope, any.Collection)]), [new WhereStep(any.Inner)]);
        var first = new Subquery(matches, Aggregation.Of(Aggregate.First, Literal.True)!);
        return new NullTest(Compile(first), passesNull: false, passesOthers: true);
    }

    private sealed class ComparisonMaker(ValueNode left, ValueNode right, Comparison comparison) : IColumnVisitor<TestNode>
    {
        public TestNode Visit<T>() => new ComparisonTest<T>(left, right, comparison);
    }

    private sealed class MembershipMaker(ValueNode value, Column candidates, bool ignoreCase) : IColumnVisitor<TestNode>
    {
        public TestNode Visit<T>() => new MembershipTest<T>(value, candidates, ignoreCase);
    }
}
