namespace Glo.Model;

/// <summary>
/// The kinds of stored value. The schema file writes each of the scalars by its name in lower case.
/// The order matters: code tests ranges of these, and glo.proto has the same numbers. A new kind goes at the end, and into each
/// range test that it belongs to.
/// </summary>
internal enum TypeKind
{
    Bool,
    Char,
    Int8,
    Int16,
    Int32,
    Int64,
    UInt8,
    UInt16,
    UInt32,
    UInt64,
    Int128,
    UInt128,
    BigInt,
    Half,
    Float,
    Double,
    Decimal,
    String,
    Guid,
    DateTime,
    DateTimeOffset,
    DateOnly,
    TimeOnly,
    TimeSpan,
    Bytes,
    ObjId,

    Nullable,
    List,
    Set,
    Map,
    Grid,
    Embedded,
    Ref,
    Lazy,
    LazyList,
    LazySet,
    Blob,
}

/// <summary>The type of a stored value. An enum is its underlying integer with names.</summary>
internal sealed class StoredType(TypeKind kind)
{
    private static readonly StoredType[] Plain =
        [.. Enumerable.Range(0, (int)TypeKind.Blob + 1).Select(kind => new StoredType((TypeKind)kind))];

    public TypeKind Kind { get; } = kind;

    /// <summary>What a nullable or a collection holds. For a map, its values.</summary>
    public StoredType? Element { get; init; }

    public StoredType? Key { get; init; }

    /// <summary>The types of the values in one entry of a container, in their order.</summary>
    public StoredType[] Parts => field ??= Kind == TypeKind.Embedded
        ? Array.ConvertAll(Named!.Members, member => member.Type)
        : [.. new[] { Key, Element }.OfType<StoredType>()];

    public int Rank { get; init; }

    public IReadOnlyDictionary<string, Int128>? EnumValues { get; init; }

    /// <summary>The values by the names that they once had.</summary>
    public List<KeyValuePair<string, Int128>> FormerEnumValues { get; } = [];

    /// <summary>The embedded type, or the class that a reference or lazy collection refers to.</summary>
    public TypeSchema? Named { get; init; }

    public bool IsReference => Kind is TypeKind.Ref or TypeKind.Lazy;

    public bool IsLazyCollection => Kind is TypeKind.LazyList or TypeKind.LazySet;

    public bool IsInteger => Kind is >= TypeKind.Char and <= TypeKind.BigInt;

    public bool IsFloatingPoint => Kind is TypeKind.Half or TypeKind.Float or TypeKind.Double;

    public bool IsNumber => IsInteger || IsFloatingPoint || Kind == TypeKind.Decimal;

    /// <summary>The same for types whose keys can be compared with each other.</summary>
    public TypeKind KeyKind =>
        IsInteger ? TypeKind.BigInt : IsFloatingPoint ? TypeKind.Double : IsReference ? TypeKind.Ref : Kind;

    /// <summary>Whether the values have an order, and so can be keys.</summary>
    public bool IsOrdered => IsReference || (Kind < TypeKind.Nullable && Kind != TypeKind.Bytes);

    public StoredType NonNullable => Kind == TypeKind.Nullable ? Element!.NonNullable : this;

    /// <summary>A scalar, or a reference to any class.</summary>
    public static StoredType Of(TypeKind kind) => Plain[(int)kind];

    /// <summary>Whether it, or a type of any value within it, passes a test.</summary>
    public bool Holds(Predicate<StoredType> test)
    {
        HashSet<StoredType> seen = [this];
        var pending = new Stack<StoredType>(seen);
        while (pending.Count > 0 && !test(pending.Peek()))
        {
            Array.ForEach(Array.FindAll(pending.Pop().Parts, seen.Add), pending.Push);
        }

        return pending.Count > 0;
    }

    public StoredType OrNull() => Kind == TypeKind.Nullable ? this : new StoredType(TypeKind.Nullable) { Element = this };

    /// <summary>The type as the schema file writes it, without an enum's names.</summary>
    public override string ToString() => Kind switch
    {
        TypeKind.Nullable => $"{Element}?",
        TypeKind.Map => $"map<{Key},{Element}>",
        TypeKind.Grid => $"grid<{Element},{Rank}>",
        _ when EnumValues is not null => $"enum<{NameOf(Kind)}>",
        _ when ((object?)Element ?? Named) is { } argument => $"{NameOf(Kind)}<{argument}>",
        _ => NameOf(Kind),
    };

    private static string NameOf(TypeKind kind) => kind.ToString().ToLowerInvariant();
}
