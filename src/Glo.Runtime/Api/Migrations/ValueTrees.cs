using System.Globalization;
using Glo.Model;
using Pair = System.Collections.Generic.KeyValuePair<object?, object?>;

namespace Glo.Api;

/// <summary>Turns what <see cref="StoredState.ValueOf"/> reads into the values of a <see cref="GenericObject"/>.</summary>
internal static class ValueTrees
{
    /// <summary>The current value, with each embedded value in it joined to the stored one that it came from.</summary>
    public static object? Join(MigrationInput input, object? original, object? initial, object? current) => current switch
    {
        StoredValue value => new GenericObject(new OldValue(input, original as StoredValue, initial as StoredValue, value)),
        Pair pair => new Pair(
            Join(input, (original as Pair?)?.Key, (initial as Pair?)?.Key, pair.Key),
            Join(input, (original as Pair?)?.Value, (initial as Pair?)?.Value, pair.Value)),
        List<object?> list => JoinElements(input, original as List<object?> ?? [], initial as List<object?> ?? [], list),
        _ => current,
    };

    /// <summary>A stored value, whose references to objects that earlier migrations have deleted are cleared.</summary>
    public static object? WithoutDeleted(MigrationInput input, object? value, StoredType stored)
    {
        var type = stored.NonNullable;
        return value switch
        {
            StoredValue embedded => new GenericObject(new OldValue(input, embedded, null, null)),
            Pair pair => new Pair(WithoutDeleted(input, pair.Key, type.Key!), WithoutDeleted(input, pair.Value, type.Element!)),
            List<object?> list when type.IsLazyCollection => list.FindAll(entry => entry is not ObjId id || !input.IsDeleted(id)),
            List<object?> list => list.Where(entry => type.Kind == TypeKind.Grid || !IsEntryDeleted(entry))
                .Select(entry => WithoutDeleted(input, entry, type.Kind == TypeKind.Map ? type : type.Element!)).ToList(),
            _ => IsDeleted(value, type) ? null : value,
        };

        bool IsEntryDeleted(object? entry) => entry is Pair pair
            ? IsDeleted(pair.Key, type.Key!) || IsDeleted(pair.Value, type.Element!)
            : IsDeleted(entry, type.Element!);

        bool IsDeleted(object? target, StoredType its) =>
            target is ObjId id && its.NonNullable.IsReference && input.IsDeleted(id);
    }

    /// <summary>Gives the numbers in a value the type that the database had for them, as far as they fit it.</summary>
    public static object? Narrow(object? value, StoredType stored) => (value, stored.NonNullable) switch
    {
        (Pair pair, { Kind: TypeKind.Map } type) => new Pair(Narrow(pair.Key, type.Key!), Narrow(pair.Value, type.Element!)),
        (List<object?> list, { Element: { } element } type) =>
            list.ConvertAll(entry => Narrow(entry, type.Kind == TypeKind.Map ? type : element)),
        (ValueType and not bool, { IsNumber: true } type) => Exactly(value, TypeOf(type)) ?? value,
        _ => value,
    };

    /// <summary>Null unless converting back gives the same number.</summary>
    public static object? Exactly(object number, Type type)
    {
        try
        {
            object converted = Convert.ChangeType(number, type, CultureInfo.InvariantCulture);
            return Convert.ChangeType(converted, number.GetType(), CultureInfo.InvariantCulture).Equals(number)
                ? converted
                : null;
        }
        catch (Exception exception) when (exception is OverflowException or InvalidCastException)
        {
            return null;
        }
    }

    private static Type TypeOf(StoredType number) => number.Kind switch
    {
        TypeKind.Half => typeof(Half),
        TypeKind.Float => typeof(float),
        TypeKind.Double => typeof(double),
        TypeKind.Decimal => typeof(decimal),
        _ => Numbers.Box(0, number.Kind).GetType(),
    };

    /// <summary>An element comes from an equal one, or if none was added or removed, from the one in its position.</summary>
    private static List<object?> JoinElements(
        MigrationInput input, List<object?> original, List<object?> initial, List<object?> current)
    {
        var unmatched = Enumerable.Range(0, original.Count == initial.Count ? initial.Count : 0)
            .GroupBy(position => IdentityOf(initial[position]))
            .ToDictionary(equal => equal.Key, equal => new Queue<int>(equal));
        var sources = current.ConvertAll(element =>
            unmatched.TryGetValue(IdentityOf(element), out var equal) && equal.TryDequeue(out int source) ? source : -1);
        HashSet<int> edited = [.. unmatched.Values.SelectMany(equal => equal).Where(_ => current.Count == initial.Count)];
        return [.. current.Select((element, position) =>
        {
            int source = sources[position] < 0 && edited.Contains(position) ? position : sources[position];
            return source < 0 ? Join(input, null, null, element) : Join(input, original[source], initial[source], element);
        })];
    }

    private static string IdentityOf(object? element) => element switch
    {
        StoredValue value => Convert.ToBase64String(value.Members.Span),
        Pair pair => IdentityOf(pair.Key),
        List<object?> list => string.Join(',', list.Select(IdentityOf)),
        _ => Convert.ToString(element, CultureInfo.InvariantCulture) ?? "",
    };
}
