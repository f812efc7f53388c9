namespace Glo.Model;

/// <summary>What a query, or a part of one, depends on and asks of the database.</summary>
internal sealed class QueryShape : QueryRewriter
{
    private readonly HashSet<int> _declared = [];

    private QueryShape()
    {
    }

    public List<MemberPath> Paths { get; } = [];

    /// <summary>The variables that it uses and does not introduce itself.</summary>
    public HashSet<int> Variables { get; } = [];

    /// <summary>The variables that it introduces.</summary>
    public IReadOnlySet<int> Declared => _declared;

    /// <summary>The queries of its subqueries.</summary>
    public List<Query> Sources { get; } = [];

    /// <summary>Whether it may throw for ordinary data, and so must not run on rows that C# would not run it on.</summary>
    public bool MayFail { get; private set; }

    /// <summary>Whether it has more than paths and tests of them, which is all that the first protocol can say.</summary>
    public bool Computes { get; private set; }

    /// <summary>Whether it has a detour or follows a set's comparer, which the first server would ignore.</summary>
    public bool HasDetours { get; private set; }

    /// <summary>The classes whose objects it reads, besides the query's own.</summary>
    public IEnumerable<TypeSchema> ClassesBehind => Paths.SelectMany(path => path.Members.Skip(path.IsFromRoot ? 1 : 0))
        .Select(member => member.DeclaringType).OfType<ClassSchema>()
        .Concat(Sources.SelectMany(source => Of(source).ClassesBehind.Append(source.Class)));

    public static QueryShape Of(Query query) => Of(shape => shape.Visit(query.Steps));

    public static QueryShape Of(Condition condition) => Of(shape => shape.Visit(condition));

    public static QueryShape Of(Operand operand) => Of(shape => shape.Visit(operand));

    public static QueryShape Of(Step step) => Of(shape => shape.Visit(step));

    public static QueryShape Of(Action<QueryRewriter> visit)
    {
        var shape = new QueryShape();
        visit(shape);
        return shape;
    }

    /// <summary>Whether an object's own record decides whether it is among the results.</summary>
    public static bool DependsOnlyOnItsRecord(Query query) =>
        query.Index?.IsOfLazyCollection != true
        && !query.Steps.Any(step => step is SkipStep or TakeStep)
        && Of(query) is var shape && !shape.ClassesBehind.Any()
        && !shape.Paths.Exists(path => path.Members.Any(member => member.Type.IsLazyCollection));

    public override Operand Visit(Operand operand)
    {
        if (operand is MemberPath path)
        {
            Paths.Add(path);
            HasDetours |= !path.Detours.IsEmpty;
            if (path.Origin is null && !_declared.Contains(path.Scope))
            {
                Variables.Add(path.Scope);
            }
        }

        Computes |= operand is not (Literal or MemberPath { Origin: null });
        MayFail |= operand switch
        {
            // A constant divisor fails for all rows or for none.
            Computation
            {
                Function.Name: "Divide" or "Modulo",
                Arguments: [_, not (MemberPath or Computation or Choice or Subquery)]
            }
                => false,
            Computation call => call.Function.MayFail,
            Subquery subquery => subquery.IfEmpty != Fault.None || subquery.Aggregation.Function == Aggregate.Single,
            _ => false,
        };
        return base.Visit(operand);
    }

    public override Condition Visit(Condition condition)
    {
        HasDetours |= condition is Comparison { UsesSetComparer: true };
        Computes |= condition is Comparison { Left: Literal } or Membership { Value: Literal } or TextMatch { Text: Literal }
            or ClassTest { Reference: Literal } or AnyElement { Collection: Literal };
        return base.Visit(condition);
    }

    public override Step Visit(Step step)
    {
        Computes |= step is ExpandStep or GroupStep or DefaultIfEmptyStep
            || (step is OrderStep order && order.Keys.Any(key => key.Value is Literal));
        return base.Visit(step);
    }

    public override Source Visit(Source source)
    {
        if (source is ObjectSource objects)
        {
            Sources.Add(objects.Query);
        }

        return base.Visit(source);
    }

    protected override int Declare(int scope)
    {
        _declared.Add(scope);
        return scope;
    }
}
