using System.Collections;
using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Diagnostics.CodeAnalysis;
using System.Linq.Expressions;

namespace Glo.Api;

/// <summary>What the comparers in a lambda, and those of the collections that it captures, mean to the database.</summary>
internal static class Comparers
{
    public static Func<object?, bool> IgnoringCase(Expression source) => comparison => IgnoresCase(comparison, source);

    /// <summary>
    /// Tells of a captured collection whether its comparer is the program's, and if not, whether it ignores case.
    /// </summary>
    public static Func<object?, (bool HasOwn, bool IgnoresCase)> Of(Expression source, bool isOverridden) => list =>
        list is not IEnumerable values ? throw Translator.Untranslatable(source, "the list is null")
        : isOverridden ? (false, false)
        : HasOwn(values) ? (true, false)
        : (false, IgnoresCase(OfText(values), source));

    /// <summary>The same for the keys of a captured dictionary.</summary>
    [DynamicDependency("get_Comparer", typeof(Dictionary<,>))]
    public static Func<object?, (bool HasOwn, bool IgnoresCase)> OfKeys(Expression source) => map => map switch
    {
        IDictionary { Keys: ICollection<string> keys } => (false, FindsOtherCase(keys)),
        IDictionary entries => (HasOwn(entries), false),
        _ => throw Translator.Untranslatable(source, "it is null, or no Dictionary. Use its Keys.Contains"),
    };

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "An interface that is never used orders nothing.")]
    public static bool HasOrder(Type type) =>
        Array.Exists(type.GetInterfaces(), each => each == typeof(IComparable) || each.Is(typeof(IComparable<>)));

    /// <summary>The comparer of a set of text, which decides what its <c>Contains</c> means.</summary>
    public static object? OfText(IEnumerable values) => values switch
    {
        HashSet<string> set => set.Comparer,
        FrozenSet<string> set => set.Comparer,
        SortedSet<string> set => set.Comparer,
        ImmutableHashSet<string> set => set.KeyComparer,
        ImmutableSortedSet<string> set => set.KeyComparer,
        ICollection<string> other when FindsOtherCase(other) => StringComparer.OrdinalIgnoreCase,
        _ => null,
    };

    /// <exception cref="QueryException">The comparer or comparison is not ordinal.</exception>
    public static bool IgnoresCase(object? comparison, Expression source) => comparison switch
    {
        null or StringComparison.Ordinal => false,
        StringComparison.OrdinalIgnoreCase => true,
        IEqualityComparer<string?> comparer when StringComparer.IsWellKnownOrdinalComparer(comparer, out bool ignoreCase) =>
            ignoreCase,
        _ when comparison == Comparer<string>.Default => false,
        _ => throw Translator.Untranslatable(source, "the database compares text only as Ordinal or OrdinalIgnoreCase does"),
    };

    /// <summary>Whether a set of something else than text has a comparer that the program wrote.</summary>
    [DynamicDependency("get_Comparer", typeof(HashSet<>))]
    [DynamicDependency("get_Comparer", typeof(SortedSet<>))]
    [DynamicDependency("get_Comparer", typeof(FrozenSet<>))]
    [DynamicDependency("get_KeyComparer", typeof(ImmutableHashSet<>))]
    [DynamicDependency("get_KeyComparer", typeof(ImmutableSortedSet<>))]
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "The dependencies keep the getters that matter.")]
    public static bool HasOwn(IEnumerable values)
    {
        if (values is Array or IEnumerable<string>)
        {
            return false;
        }

        var getter = values.GetType().GetMethod("get_Comparer") ?? values.GetType().GetMethod("get_KeyComparer");
        return getter?.Invoke(values, null)?.GetType() is { } type
            && (type.Assembly != typeof(object).Assembly || type.Name is "DelegateEqualityComparer`1" or "ComparisonComparer`1");
    }

    /// <summary>The order that a class gives its objects, if it has one.</summary>
    public static Comparer<object>? OrderOf<T>() =>
        !typeof(T).IsValueType && typeof(T) != typeof(string)
            && (typeof(IComparable<T>).IsAssignableFrom(typeof(T)) || typeof(IComparable).IsAssignableFrom(typeof(T)))
            ? Comparer<object>.Create((left, right) => Comparer<T>.Default.Compare((T)left, (T)right))
            : null;

    /// <summary>A dictionary's keys do not tell their comparer, but they show whether it ignores case.</summary>
    private static bool FindsOtherCase(ICollection<string> values) =>
        values.OfType<string>().SelectMany(text => new[] { text.ToUpperInvariant(), text.ToLowerInvariant() }.Except([text]))
            .FirstOrDefault() is { } other && values.Contains(other) && !values.Any(text => text == other);
}
