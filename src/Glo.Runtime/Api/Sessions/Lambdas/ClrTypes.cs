using System.Numerics;
using Glo.Model;

namespace Glo.Api;

/// <summary>What the types of a program are to the database.</summary>
internal static class ClrTypes
{
    private static readonly Dictionary<Type, TypeKind> Kinds = new()
    {
        [typeof(bool)] = TypeKind.Bool,
        [typeof(char)] = TypeKind.Char,
        [typeof(sbyte)] = TypeKind.Int8,
        [typeof(short)] = TypeKind.Int16,
        [typeof(int)] = TypeKind.Int32,
        [typeof(long)] = TypeKind.Int64,
        [typeof(nint)] = TypeKind.Int64,
        [typeof(byte)] = TypeKind.UInt8,
        [typeof(ushort)] = TypeKind.UInt16,
        [typeof(uint)] = TypeKind.UInt32,
        [typeof(ulong)] = TypeKind.UInt64,
        [typeof(nuint)] = TypeKind.UInt64,
        [typeof(Int128)] = TypeKind.Int128,
        [typeof(UInt128)] = TypeKind.UInt128,
        [typeof(BigInteger)] = TypeKind.BigInt,
        [typeof(Half)] = TypeKind.Half,
        [typeof(float)] = TypeKind.Float,
        [typeof(double)] = TypeKind.Double,
        [typeof(decimal)] = TypeKind.Decimal,
        [typeof(string)] = TypeKind.String,
        [typeof(Guid)] = TypeKind.Guid,
        [typeof(DateTime)] = TypeKind.DateTime,
        [typeof(DateTimeOffset)] = TypeKind.DateTimeOffset,
        [typeof(DateOnly)] = TypeKind.DateOnly,
        [typeof(TimeOnly)] = TypeKind.TimeOnly,
        [typeof(TimeSpan)] = TypeKind.TimeSpan,
        [typeof(ObjId)] = TypeKind.ObjId,
    };

    /// <summary>The type within any nullable, and for an enum, its number.</summary>
    public static Type Bare(Type type)
    {
        var bare = Nullable.GetUnderlyingType(type) ?? type;
        return bare.IsEnum ? bare.GetEnumUnderlyingType() : bare;
    }

    /// <summary>Null if it is no scalar.</summary>
    public static TypeKind? KindOf(Type? type) => type is not null && Kinds.TryGetValue(Bare(type), out var kind) ? kind : null;

    public static bool AdmitsNull(this Type type) => !type.IsValueType || Nullable.GetUnderlyingType(type) is not null;

    public static bool Is(this Type type, Type genericDefinition) =>
        type.IsGenericType && type.GetGenericTypeDefinition() == genericDefinition;

    public static bool IsLazyReference(this Type type) => type.Is(typeof(OnDemand<>));

    /// <summary>Whether it is <see cref="Selection{T}"/> or derives from that.</summary>
    public static bool IsSelection(this Type? type) => typeof(ISelection).IsAssignableFrom(type);
}

/// <summary>A selection of any class, as a lambda may capture it.</summary>
internal interface ISelection
{
    /// <summary>The class of its objects.</summary>
    ClassSchema Class { get; }

    SessionReads Reads { get; }

    Query Resolve(StoredObjects objects);
}

/// <summary>A <c>Query&lt;T&gt;()</c>, with or without operators.</summary>
internal interface IStoredQuery : IQueryable
{
    /// <summary>The class that it starts from.</summary>
    ClassSchema Class { get; }

    SessionReads Reads { get; }
}
