using static Glo.Generators.Models.GeneratedNames;

namespace Glo.Generators.Reading.Values;

/// <summary>Works out how a type is stored.</summary>
/// <param name="convert">Gives the shape of a type that has a converter, and null for any other.</param>
/// <param name="reject">Called with the innermost type that cannot be stored.</param>
internal sealed class ValueReader(Func<ITypeSymbol, ValueShape?> convert, Action<ITypeSymbol> reject)
{
    public static ValueReader WithoutConverters { get; } = new(_ => null, _ => { });

    public ValueShape? Read(ITypeSymbol type) => convert(type) ?? type switch
    {
        IArrayTypeSymbol array => ReadArray(array),
        INamedTypeSymbol { TypeKind: not TypeKind.Error } named => ReadNamed(named),
        _ => Reject(type),
    };

    private static ValueShape Reference(INamedTypeSymbol type) =>
        new(ValueKind.Reference, type, $"ref<{type.StoredName()}>", $"{Codecs}.Reference<{type.Qualified()}>()")
        {
            Target = type,
        };

    private static ValueShape Embedded(INamedTypeSymbol type) =>
        new(ValueKind.Embedded, type, $"embedded<{type.StoredName()}>", $"{type.Qualified()}.{Codec}.Instance") { Target = type };

    private ValueShape? ReadArray(IArrayTypeSymbol array) => Read(array.ElementType) switch
    {
        null => null,
        var element when array.Rank > 1 =>
            Composed(ValueKind.Grid, array, $"grid<{element.SchemaType},{array.Rank}>", "Grid", element),
        { Kind: ValueKind.Scalar, Type.SpecialType: SpecialType.System_Byte } =>
            new(ValueKind.Bytes, array, "bytes", $"{Codecs}.Bytes"),
        var element => Composed(ValueKind.List, array, $"list<{element.SchemaType}>", "Collection", element),
    };

    private ValueShape? ReadNamed(INamedTypeSymbol type) =>
        BuiltInTypes.Generic(type) is { } kind
            ? ReadGeneric(type, kind)
            : BuiltInTypes.Scalar(type) ?? BuiltInTypes.Blob(type) ?? BuiltInTypes.Enum(type) ?? type.StoredKind() switch
            {
                StoredKind.Persistent => Reference(type),
                StoredKind.Embedded => Embedded(type),
                _ => Reject(type),
            };

    private ValueShape? ReadGeneric(INamedTypeSymbol type, ValueKind kind)
    {
        if (kind is ValueKind.Lazy or ValueKind.LazyCollection)
        {
            return ReadLazy(type, kind);
        }

        if (Read(type.TypeArguments[0]) is not { } first)
        {
            return null;
        }

        return kind switch
        {
            ValueKind.Nullable =>
                new(kind, type, first.SchemaType + "?", $"{Codecs}.Nullable<{first.Type.Qualified()}>({first.Codec})", first),
            ValueKind.List => Composed(kind, type, $"list<{first.SchemaType}>", "Collection", first),
            ValueKind.Set => Composed(kind, type, $"set<{first.SchemaType}>", "Collection", first),
            _ => Read(type.TypeArguments[1]) is { } second
                ? Composed(kind, type, $"map<{first.SchemaType},{second.SchemaType}>", "Map", first, second)
                : null,
        };
    }

    private ValueShape? ReadLazy(INamedTypeSymbol type, ValueKind kind)
    {
        if (type.TypeArguments[0] is not INamedTypeSymbol target || target.StoredKind() != StoredKind.Persistent)
        {
            return Reject(type.TypeArguments[0].TypeKind == TypeKind.Error ? type.TypeArguments[0] : type);
        }

        var name = type.Name switch { "OnDemandList" => "lazylist", "OnDemandSet" => "lazyset", _ => "lazy" };
        return new(kind, type, $"{name}<{target.StoredName()}>", $"{Codecs}.{type.Name}<{target.Qualified()}>()")
        {
            Target = target,
        };
    }

    private static ValueShape Composed(
        ValueKind kind, ITypeSymbol type, string schemaType, string factory, params ValueShape[] parts)
    {
        var typeArguments = string.Join(", ", parts.Select(part => part.Type).Prepend(type).Select(Symbols.Qualified));
        var codecs = string.Join(", ", parts.Select(part => part.Codec));
        return new(kind, type, schemaType, $"{Codecs}.{factory}<{typeArguments}>({codecs})", parts);
    }

    private ValueShape? Reject(ITypeSymbol type)
    {
        reject(type);
        return null;
    }
}
