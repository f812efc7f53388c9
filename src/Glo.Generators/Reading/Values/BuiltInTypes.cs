using System.Globalization;

namespace Glo.Generators.Reading.Values;

/// <summary>The types that the runtime has codecs for.</summary>
internal static class BuiltInTypes
{
    // The codec of each has the type's own name.
    private static readonly Dictionary<string, string> Scalars = new()
    {
        ["System.Boolean"] = "bool",
        ["System.Char"] = "char",
        ["System.SByte"] = "int8",
        ["System.Byte"] = "uint8",
        ["System.Int16"] = "int16",
        ["System.UInt16"] = "uint16",
        ["System.Int32"] = "int32",
        ["System.UInt32"] = "uint32",
        ["System.Int64"] = "int64",
        ["System.UInt64"] = "uint64",
        ["System.Int128"] = "int128",
        ["System.UInt128"] = "uint128",
        ["System.IntPtr"] = "int64",
        ["System.UIntPtr"] = "uint64",
        ["System.Numerics.BigInteger"] = "bigint",
        ["System.Half"] = "half",
        ["System.Single"] = "float",
        ["System.Double"] = "double",
        ["System.Decimal"] = "decimal",
        ["System.String"] = "string",
        ["System.Guid"] = "guid",
        ["System.DateTime"] = "datetime",
        ["System.DateTimeOffset"] = "datetimeoffset",
        ["System.DateOnly"] = "dateonly",
        ["System.TimeOnly"] = "timeonly",
        ["System.TimeSpan"] = "timespan",
        ["Glo.ObjId"] = "objid",
    };

    private static readonly Dictionary<string, ValueKind> Generics = new()
    {
        ["System.Nullable`1"] = ValueKind.Nullable,
        ["System.Collections.Generic.List`1"] = ValueKind.List,
        ["System.Collections.Generic.IList`1"] = ValueKind.List,
        ["System.Collections.Generic.ICollection`1"] = ValueKind.List,
        ["System.Collections.Generic.IEnumerable`1"] = ValueKind.List,
        ["System.Collections.Generic.IReadOnlyList`1"] = ValueKind.List,
        ["System.Collections.Generic.IReadOnlyCollection`1"] = ValueKind.List,
        ["Glo.CursorList`1"] = ValueKind.List,
        ["System.Collections.Generic.HashSet`1"] = ValueKind.Set,
        ["System.Collections.Generic.ISet`1"] = ValueKind.Set,
        ["System.Collections.Generic.IReadOnlySet`1"] = ValueKind.Set,
        ["System.Collections.Generic.Dictionary`2"] = ValueKind.Map,
        ["System.Collections.Generic.IDictionary`2"] = ValueKind.Map,
        ["System.Collections.Generic.IReadOnlyDictionary`2"] = ValueKind.Map,
        ["Glo.OnDemand`1"] = ValueKind.Lazy,
        ["Glo.OnDemandList`1"] = ValueKind.LazyCollection,
        ["Glo.OnDemandSet`1"] = ValueKind.LazyCollection,
    };

    public static ValueShape? Scalar(INamedTypeSymbol type) =>
        Scalars.TryGetValue(FullName(type), out var name)
            ? new(ValueKind.Scalar, type, name, $"{GeneratedNames.Codecs}.{type.Name}")
            : null;

    public static ValueShape? Blob(INamedTypeSymbol type) =>
        FullName(type) == "Glo.Blob" ? new(ValueKind.Bytes, type, "blob", $"{GeneratedNames.Codecs}.Blob") : null;

    public static ValueKind? Generic(INamedTypeSymbol type) => Generics.TryGetValue(FullName(type), out var kind) ? kind : null;

    public static ValueShape? Enum(INamedTypeSymbol type)
    {
        if (type.EnumUnderlyingType is null || Scalar(type.EnumUnderlyingType) is not { } underlying)
        {
            return null;
        }

        var values = type.GetMembers().OfType<IFieldSymbol>().Where(field => field.HasConstantValue)
            .Select(field => $",{Names(field)}={Convert.ToString(field.ConstantValue, CultureInfo.InvariantCulture)}");
        return new ValueShape(
            ValueKind.Enum,
            type,
            $"enum<{underlying.SchemaType}{string.Concat(values)}>",
            $"{GeneratedNames.Codecs}.Enum<{type.Qualified()}, {underlying.Type.Qualified()}>({underlying.Codec})");
    }

    private static string Names(IFieldSymbol value) =>
        string.Join("|", FormerNames.Of(value.GetAttributes(), value.Name).Prepend(value.Name));

    private static string FullName(ISymbol symbol) =>
        symbol.ContainingSymbol is null or INamespaceSymbol { IsGlobalNamespace: true }
            ? symbol.MetadataName
            : $"{FullName(symbol.ContainingSymbol)}.{symbol.MetadataName}";
}
