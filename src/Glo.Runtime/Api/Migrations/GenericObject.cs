using Glo.Api;
using Glo.Model;

namespace Glo;

/// <summary>A stored object or embedded value, read by the database's own schema rather than by a class of the program.</summary>
public sealed class GenericObject
{
    private readonly OldValue _value;

    internal GenericObject(OldValue value) => _value = value;

    /// <summary>The object's id, or for an embedded value, its owner's.</summary>
    public ObjId ObjId => _value.Id;

    /// <summary>The stored name of its class or embedded type.</summary>
    public string ClassName => _value.Type.Name;

    /// <summary>The stored names of its members.</summary>
    public IReadOnlyList<string> MemberNames => [.. _value.MemberNames];

    /// <summary>
    /// A member's value. An enum is its number, a reference an <see cref="Glo.ObjId"/>, an embedded value a
    /// <see cref="GenericObject"/>, and a collection a list of such values, or for a dictionary, of pairs of them.
    /// </summary>
    /// <exception cref="GloException">There is no such member.</exception>
    public object? this[string member] => _value.Read(member).First().Value;

    /// <summary>Whether it has a member.</summary>
    public bool Has(string member) => _value.Has(member);

    /// <summary>
    /// A member's value as a type that holds it exactly. An enum goes by its name to an enum or a string, and a reference to a
    /// <see cref="GenericObject"/> loads its target.
    /// </summary>
    /// <exception cref="GloException">There is no such member, or the type cannot hold its value.</exception>
    public T Get<T>(string member) => As<T>(_value.Read(member), member);

    /// <summary>The elements of a list or set, each as <see cref="Get"/> would give it. A null collection has none.</summary>
    /// <exception cref="GloException">There is no such list or set, or the type cannot hold an element.</exception>
    public List<T> GetList<T>(string member)
    {
        var forms = _value.Read(member).Select(reading => ElementsOf(reading, member)).ToList();
        return [.. Enumerable.Range(0, forms[0].Count).Select(i => As<T>(forms.Select(form => form[i]), member))];
    }

    /// <summary>Gives the class and the id.</summary>
    public override string ToString() => _value.Type is ClassSchema ? $"{ClassName} {ObjId}" : $"{ClassName} in {ObjId}";

    /// <summary>
    /// A value's name, or for flags their names, as <see cref="Enum.Parse(Type, string)"/> reads them. Null if it has none.
    /// </summary>
    private static string? NameOf(Int128 number, IReadOnlyDictionary<string, Int128> names)
    {
        var flags = names.Where(flag => Int128.IsPow2(flag.Value) && (number & flag.Value) != 0).DistinctBy(flag => flag.Value)
            .ToList();
        bool isOfFlags = flags.Count > 0 && flags.Aggregate(Int128.Zero, (all, flag) => all | flag.Value) == number;
        return names.FirstOrDefault(name => name.Value == number).Key
            ?? (isOfFlags ? string.Join(", ", flags.Select(flag => flag.Key)) : null);
    }

    private static string? NameOf(Reading reading) => reading is { Value: { } value, Type.NonNullable.EnumValues: { } names }
        ? NameOf((Int128)Literal.AsInteger(value)!, names)
        : null;

    private List<Reading> ElementsOf(Reading collection, string member)
    {
        var element = new MemberPath(collection.Type, 0, []).ElementType
            ?? throw new GloException($"{ClassName}.{member} is no list or set. Use Get.");
        return ((List<object?>?)collection.Value ?? []).ConvertAll(value => new Reading(value, element));
    }

    private T As<T>(IEnumerable<Reading> forms, string member)
    {
        var type = Nullable.GetUnderlyingType(typeof(T)) ?? typeof(T);
        foreach (var form in forms)
        {
            object? converted = form.Value is null or T ? form.Value : Convert(form, type);
            if (converted is not null || (form.Value is null && default(T) is null))
            {
                return (T)converted!;
            }
        }

        var first = forms.First();
        throw new GloException(
            $"{ClassName}.{member} of {ObjId} is {NameOf(first) ?? first.Value ?? "null"}, which a {TypeNames.Of(type)} "
            + "cannot hold. Read it as another type.");
    }

    private object? Convert(Reading form, Type type) => form.Value switch
    {
        ObjId id when type == typeof(GenericObject) && form.Type.NonNullable.IsReference =>
            new GenericObject(_value.Input.Load([id])[0]),
        _ when type.IsEnum => Enum.TryParse(type, NameOf(form), out object? same) ? same : null,
        _ when type == typeof(string) => NameOf(form),
        _ => form.Type.NonNullable.IsNumber ? ValueTrees.Exactly(form.Value!, type) : null,
    };
}
