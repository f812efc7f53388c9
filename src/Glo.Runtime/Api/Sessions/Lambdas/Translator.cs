using System.Linq.Expressions;
using Glo.Model;

namespace Glo.Api;

/// <summary>Puts together the parts that translate one lambda or query. What they cannot translate, they name.</summary>
internal sealed class Translator
{
    public Translator(CapturedValues captured, StoredObjects objects, ClassSchema root, object? option)
    {
        (Captured, Database, Root, Option) = (captured, objects.Database, root, option);
        Program = new ProgramCode(objects, this);
        Values = new ValueTranslator(this);
        Members = new MemberTranslator(this);
        Functions = new FunctionTranslator(this);
        Conditions = new ConditionTranslator(this);
        Comparisons = new ComparisonTranslator(this);
        Sequences = new SequenceTranslator(this);
        Groups = new GroupTranslator(this);
        Aggregates = new AggregateTranslator(this);
    }

    public SharedDatabase Database { get; }

    public ClassSchema Root { get; }

    /// <summary>What the caller has passed with its <see cref="Goal{T}"/>.</summary>
    public object? Option { get; }

    public CapturedValues Captured { get; }

    public RowVariables Variables { get; } = new();

    public ProgramCode Program { get; }

    public ValueTranslator Values { get; }

    public MemberTranslator Members { get; }

    public FunctionTranslator Functions { get; }

    public ConditionTranslator Conditions { get; }

    public ComparisonTranslator Comparisons { get; }

    public SequenceTranslator Sequences { get; }

    public GroupTranslator Groups { get; }

    public AggregateTranslator Aggregates { get; }

    public static QueryException Untranslatable(Expression part, string reason) => new(
        $"Cannot translate '{Shortened($"{part}")}' into a query: {reason}. "
        + "Rewrite it, or call AsEnumerable() first to run it in memory on every object.");

    /// <summary>The receiver and the arguments of a call, however it was declared.</summary>
    public static Expression[] OperandsOf(MethodCallExpression call) =>
        [.. (call.Object is null ? call.Arguments : call.Arguments.Prepend(call.Object)).Select(SpanRemover.WithoutSpan)
            .Select(Unquoted)];

    public static Expression Unquoted(Expression argument) =>
        argument is UnaryExpression { NodeType: ExpressionType.Quote } quote ? quote.Operand : argument;

    public static bool IsOfTheFramework(MethodCallExpression call) =>
        call.Method.DeclaringType?.Namespace is "System" or "System.Linq" or "System.Numerics" or "Glo" or "Glo.Linq"
            or "System.Collections.Generic" or "System.Collections.Immutable" or "System.Collections.Frozen"
            or "System.Collections.ObjectModel";

    /// <summary>The body of a lambda on the query's object.</summary>
    public Expression OnRoot(Expression lambda)
    {
        var parameter = ((LambdaExpression)lambda).Parameters[0];
        return Variables.Apply(lambda, Variables.Add(new BoundValue(MemberPath.To(Root)), parameter.Type, parameter.Name));
    }

    /// <summary>
    /// Whether the program evaluates a part: it depends on no row, and is no query that the database can run itself.
    /// </summary>
    public bool IsConstant(Expression part) => Captured.IsConstant(part) && !Sequences.IsOnStoredQuery(part);

    /// <summary>An operator is printed with all those before it, and is itself at the end.</summary>
    private static string Shortened(string part) => part.Length > 200 ? $"…{part[^200..]}" : part;
}
