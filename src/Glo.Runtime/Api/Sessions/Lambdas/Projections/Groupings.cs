using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Linq.Expressions;

namespace Glo.Api;

/// <summary>Makes the groups of a query that ends in <c>GroupBy</c>.</summary>
internal abstract class Groupings
{
    /// <summary>NativeAOT has code only for the types that a program names. Classes share theirs.</summary>
    private static readonly Groupings[] Compiled =
    [
        new Typed<object, object>(), new Typed<int, object>(), new Typed<long, object>(), new Typed<bool, object>(),
        new Typed<DateTime, object>(), new Typed<DateOnly, object>(), new Typed<Guid, object>(),
    ];

    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "A type without code is refused, with the way out.")]
    public static Func<object?, object?, object> MakerOf(ParameterExpression group)
    {
        try
        {
            var type = typeof(Typed<,>).MakeGenericType(group.Type.GetGenericArguments());
            return (Array.Find(Compiled, type.IsInstanceOfType) ?? (Groupings)Activator.CreateInstance(type)!).Make;
        }
        catch (NotSupportedException)
        {
            throw Translator.Untranslatable(
                group, "NativeAOT has no code for such a group. End with Select(g => new { g.Key, Items = g.ToList() })");
        }
    }

    protected abstract object Make(object? key, object? elements);

    private sealed class Typed<TKey, T> : Groupings
    {
        protected override object Make(object? key, object? elements) => new Grouping<TKey, T>((TKey)key!, (T[])elements!);
    }

    private sealed class Grouping<TKey, T>(TKey key, T[] elements) : IGrouping<TKey, T>
    {
        public TKey Key => key;

        public IEnumerator<T> GetEnumerator() => ((IEnumerable<T>)elements).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
