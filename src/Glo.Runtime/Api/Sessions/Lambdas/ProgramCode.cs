using System.Collections;
using System.Linq.Expressions;
using Glo.Infrastructure;
using Glo.Model;

namespace Glo.Api;

/// <summary>
/// Runs the parts of a lambda that only the program can run, on each stored value that they can meet. The query then carries
/// the results, so the database still filters, sorts and counts.
/// </summary>
internal sealed class ProgramCode(StoredObjects objects, Translator translator)
{
    private readonly Dictionary<ParameterExpression, Expression> _collections = [];

    /// <summary>Whether the translation has results of the program's code in it, which hold for one run.</summary>
    public bool HasRun { get; private set; }

    private ChangeDetector Writer => field ??= new ChangeDetector(objects.Database);

    /// <summary>Notes the collection for whose elements the parameter of an inner lambda stands.</summary>
    public void Bind(ParameterExpression element, Expression collection) => _collections[element] = collection;

    /// <summary>What a getter gives for the objects of some classes.</summary>
    public Dictionary<byte[], byte[]> Compute(MemberExpression getter, ValueCodec codec, IEnumerable<ClassSchema> classes) =>
        Compute(getter, codec, [.. classes.SelectMany(ObjectsOf)], holder => ReferenceTo(holder).Bytes);

    /// <summary>What a getter gives for the embedded values that it can be called on.</summary>
    public Dictionary<byte[], byte[]> Compute(MemberExpression getter, ValueCodec codec, ValueCodec holderCodec) =>
        Compute(getter, codec, ValuesOf(getter.Expression!), holder => Writer.WriteBoxed(holderCodec, holder));

    /// <summary>The values of one part of a condition for which the condition holds.</summary>
    public IEnumerable<object?> ValuesSatisfying(Expression condition, Expression part)
    {
        var test = Compile(condition, part);
        bool admitsNull = !part.Type.IsValueType || Nullable.GetUnderlyingType(part.Type) is not null;
        var values = ValuesOf(part).Distinct(part.Type.IsValueType ? null : ReferenceEqualityComparer.Instance);
        return (admitsNull ? values.Append(null) : values).Where(value => TryCall(test, value) is true);
    }

    /// <summary>The position of each object in an order of the program's. Equal objects have the same.</summary>
    public Dictionary<byte[], byte[]> Rank(Expression key, Comparer<object> order)
    {
        Dictionary<byte[], byte[]> ranks = new(KeyComparer.Instance);
        object? previous = null;
        long rank = 0;
        foreach (object obj in ValuesOf(key).Order(order))
        {
            if (previous is null || order.Compare(previous, obj) != 0)
            {
                rank++;
            }

            ranks[ReferenceTo(obj).Bytes] = Writer.WriteBoxed(Codecs.Int64, rank);
            previous = obj;
        }

        return ranks;
    }

    private static Literal ReferenceTo(object obj) => Literal.ReferenceTo(((IPersistent)obj).State.Id);

    /// <summary>An expression as a function of one of its parts.</summary>
    private Func<object?, object?> Compile(Expression whole, Expression part)
    {
        HasRun = true;
        var value = Expression.Parameter(typeof(object));
        var body = translator.Captured.Inline(new Replacer(part, Expression.Convert(value, part.Type)).Visit(whole));
        if (translator.Captured.VariablesOf(body).Exists(variable => variable != value))
        {
            throw Translator.Untranslatable(whole, "your code can only be run on stored members, not on what the query computes");
        }

        return Expression.Lambda<Func<object?, object?>>(Expression.Convert(body, typeof(object)), value)
            .Compile(preferInterpretation: true);
    }

    /// <summary>
    /// The code also meets values from which the rest of the lambda would have shielded it. Where it throws, it gives null.
    /// </summary>
    private static object? TryCall(Func<object?, object?> function, object? argument)
    {
        try
        {
            return function(argument);
        }
        catch (Exception exception) when (exception is not GloException)
        {
            return null;
        }
    }

    private Dictionary<byte[], byte[]> Compute(
        MemberExpression getter, ValueCodec codec, List<object> holders, Func<object, byte[]> keyOf)
    {
        Dictionary<byte[], byte[]> values = new(KeyComparer.Instance);
        var get = holders.Count == 0 ? null : Compile(getter, getter.Expression!);
        foreach (object holder in holders)
        {
            values[keyOf(holder)] = TryCall(get!, holder) switch
            {
                null => [],
                var value when codec.ValueType.IsInstanceOfType(value) => Writer.WriteBoxed(codec, value),
                _ => throw Translator.Untranslatable(getter, "it is computed, and of another type than the stored member"),
            };
        }

        return values;
    }

    private List<object> ObjectsOf(ClassSchema type)
    {
        HasRun = true;
        return objects.Of(type);
    }

    /// <summary>All that a path can lead to, but null. It may give more.</summary>
    private List<object> ValuesOf(Expression path)
    {
        path = SpanRemover.WithoutSpan(path);
        if (!path.Type.IsValueType && translator.Values.Translate(path).Value.Holder is ClassSchema type)
        {
            return [.. type.Extent.Where(each => !each.IsAbstract).SelectMany(ObjectsOf).Where(path.Type.IsInstanceOfType)];
        }

        if (path is ParameterExpression element && _collections.TryGetValue(element, out var collection))
        {
            return [.. ValuesOf(collection).Cast<IEnumerable>().SelectMany(all => all.OfType<object>())];
        }

        var source = path switch
        {
            MemberExpression access => access.Expression!,
            UnaryExpression unary => unary.Operand,
            MethodCallExpression { Object: null, Arguments: [var counted] } => counted,
            _ => throw Translator.Untranslatable(
                path, "your code can only be run on stored members, not on what the query computes"),
        };
        var step = Compile(path, source);
        return [.. ValuesOf(source).Select(value => TryCall(step, value)).OfType<object>()];
    }

    private sealed class Replacer(Expression part, Expression replacement) : ExpressionVisitor
    {
        [return: System.Diagnostics.CodeAnalysis.NotNullIfNotNull(nameof(node))]
        public override Expression? Visit(Expression? node) => node == part ? replacement : base.Visit(node);
    }
}
