using System.Collections;
using System.Linq.Expressions;
using System.Reflection;

namespace Glo.Api;

/// <summary>A way from some objects to lazy members, which it loads for all of the objects together.</summary>
internal sealed class IncludePath
{
    /// <summary>The members on the way. Null stands for each element of a collection.</summary>
    private readonly List<MemberInfo?> _steps = [];

    private IncludePath(LambdaExpression path) => Add(path.Body, path.Parameters[0]);

    /// <exception cref="QueryException">The lambda is more than members and <c>Select</c>.</exception>
    public static IncludePath Of(LambdaExpression path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return new IncludePath(path);
    }

    public static async ValueTask LoadAsync(IncludePath[] paths, IEnumerable results, Call call)
    {
        foreach (var path in paths)
        {
            List<object> values = [.. results.OfType<object>()];
            foreach (var step in path._steps)
            {
                values = await LazyBatch.LoadAsync([.. values.SelectMany(value => Follow(value, step))], call)
                    .ConfigureAwait(false);
            }

            await LazyBatch.LoadAsync([.. values.OfType<IList>().SelectMany(list => list.OfType<ILazyReference>())], call)
                .ConfigureAwait(false);
        }
    }

    private static IEnumerable<object> Follow(object holder, MemberInfo? step) => step switch
    {
        null => holder is ILazyCollection lazy
            ? lazy.Entries.InMemory.Select(slot => slot.Target).OfType<object>()
            : ((IEnumerable)holder).OfType<object>(),
        _ when !step.DeclaringType!.IsInstanceOfType(holder) => [],
        _ => (step is FieldInfo field ? field.GetValue(holder) : ((PropertyInfo)step).GetValue(holder)) is { } value
            ? [value]
            : [],
    };

    private void Add(Expression path, ParameterExpression start)
    {
        switch (path)
        {
            case ParameterExpression when path == start:
                break;
            case UnaryExpression { NodeType: ExpressionType.Convert or ExpressionType.TypeAs } cast:
                Add(cast.Operand, start);
                break;
            case MemberExpression { Expression: { } holder } access:
                Add(holder, start);
                if (!holder.Type.IsLazyReference())
                {
                    _steps.Add(access.Member);
                }

                break;
            case MethodCallExpression
            {
                Method.Name: "Select", Arguments: [var source, LambdaExpression { Parameters: [var each] } inner],
            }:
                Add(source, start);
                _steps.Add(null);
                Add(inner.Body, each);
                break;
            default:
                throw new QueryException(
                    $"Cannot include '{path}'. Name a member, as in a => a.Sequel, or go through a collection with Select, as in "
                    + "p => p.Queue.Select(t => t.Album). To filter or sort what is loaded, select it with Query<T>().");
        }
    }
}
