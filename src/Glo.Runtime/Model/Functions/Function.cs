using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Glo.Model;

/// <summary>An operator or a method that the database can run. Its result is null where any argument is.</summary>
internal abstract class Function(TypeKind result, params TypeKind[] parameters)
{
    private static readonly ConcurrentDictionary<(string Name, int Kinds), Function> Found = [];

    [ThreadStatic]
    private static ByteWriter? _text;

    /// <summary>As C# names the member or the kind of expression, and the protocol the function.</summary>
    public string Name { get; private set; } = "";

    public StoredType Result { get; private set; } = StoredType.Of(result);

    /// <summary>Whether it throws for arguments that ordinary data has, and so must run only where C# would run it.</summary>
    public bool MayFail { get; private set; }

    private TypeKind[] Parameters => parameters;

    /// <summary>The overload for some kinds of argument, or null if there is none.</summary>
    public static Function? Find(string name, params ReadOnlySpan<TypeKind> arguments)
    {
        if (arguments.Length is 0 or > 3)
        {
            return null;
        }

        int packed = 0;
        var kinds = new TypeKind[arguments.Length];
        for (int i = 0; i < kinds.Length; i++)
        {
            kinds[i] = Column.KindOf(arguments[i]);
            packed = (packed << 8) | ((int)kinds[i] + 1);
        }

        if (Found.TryGetValue((name, packed), out var known))
        {
            return known;
        }

        var found = Array.Find(OverloadsOf(name, kinds[0]), each => each.Parameters.AsSpan().SequenceEqual(kinds));
        found?.Name = name;
        return found is null ? null : Found.GetOrAdd((name, packed), found);
    }

    public static Function Of<T, TResult>(Func<T, TResult> run) => new Unary<T, TResult>(run);

    public static Function Of<T1, T2, TResult>(Func<T1, T2, TResult> run) => new Binary<T1, T2, TResult>(run);

    public static Function Of<T1, T2, T3, TResult>(Func<T1, T2, T3, TResult> run) => new Ternary<T1, T2, T3, TResult>(run);

    public Function Failing(bool mayFail = true)
    {
        MayFail = mayFail;
        return this;
    }

    /// <summary>Narrows the result to a kind that has the same type of column.</summary>
    public Function Giving(TypeKind kind)
    {
        Result = StoredType.Of(kind);
        return this;
    }

    /// <summary>Fills a column with the result for each row of the arguments.</summary>
    public void Apply(Column[] arguments, Column result)
    {
        result.Reset(arguments[0].Count);
        foreach (var argument in arguments)
        {
            for (int i = 0; argument.HasNulls && i < result.Count; i++)
            {
                if (argument.IsNull(i))
                {
                    result.SetNull(i);
                }
            }
        }

        try
        {
            Run(arguments, result);
        }
        catch (Exception exception) when (Faults.Like(exception) is not Fault.None and var fault)
        {
            throw fault.ToException(
                $"The query cannot compute {Name} for some of the data: {exception.Message} Guard it with a condition.");
        }
    }

    public override string ToString() => Name;

    protected static Encoded Encode(string text, Column column)
    {
        var writer = _text ??= new ByteWriter();
        writer.WriteText(text);
        var encoded = column.Arena.Copy(writer.Written);
        writer.Clear();
        return encoded;
    }

    /// <summary>Sets the results that are not null yet.</summary>
    protected abstract void Run(Column[] arguments, Column result);

    private static Function[] OverloadsOf(string name, TypeKind first) =>
        Conversions.Named(name, first) is { } conversion ? [conversion]
        : name.Contains('.', StringComparison.Ordinal) ? TimeFunctions.Static(name)
        : [.. NumberFunctions.Named(name, first), .. TextFunctions.Named(name, first), .. TimeFunctions.Named(name, first)];

    private static TypeKind KindOf<T>() => typeof(T) == typeof(string) ? TypeKind.String : default(T) switch
    {
        bool => TypeKind.Bool,
        int => TypeKind.Int32,
        long => TypeKind.Int64,
        uint => TypeKind.UInt32,
        ulong => TypeKind.UInt64,
        BigInteger => TypeKind.BigInt,
        float => TypeKind.Float,
        double => TypeKind.Double,
        decimal => TypeKind.Decimal,
        Guid => TypeKind.Guid,
        DateTime => TypeKind.DateTime,
        DateTimeOffset => TypeKind.DateTimeOffset,
        DateOnly => TypeKind.DateOnly,
        TimeOnly => TypeKind.TimeOnly,
        TimeSpan => TypeKind.TimeSpan,
        ObjId => TypeKind.ObjId,
        _ => TypeKind.String,
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Get<T>(Column column, int row) =>
        typeof(T).IsValueType ? ((Column<T>)column)[row] : (T)(object)((Column<Encoded>)column)[row].Text.Decode()!;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Set<T>(Column column, int row, T value)
    {
        if (typeof(T).IsValueType)
        {
            ((Column<T>)column)[row] = value;
        }
        else
        {
            ((Column<Encoded>)column)[row] = Encode((string)(object)value!, column);
        }
    }

    private sealed class Unary<T, TResult>(Func<T, TResult> run) : Function(KindOf<TResult>(), KindOf<T>())
    {
        protected override void Run(Column[] arguments, Column result)
        {
            for (int i = 0; i < result.Count; i++)
            {
                if (!result.IsNull(i))
                {
                    Set(result, i, run(Get<T>(arguments[0], i)));
                }
            }
        }
    }

    private sealed class Binary<T1, T2, TResult>(Func<T1, T2, TResult> run)
        : Function(KindOf<TResult>(), KindOf<T1>(), KindOf<T2>())
    {
        protected override void Run(Column[] arguments, Column result)
        {
            for (int i = 0; i < result.Count; i++)
            {
                if (!result.IsNull(i))
                {
                    Set(result, i, run(Get<T1>(arguments[0], i), Get<T2>(arguments[1], i)));
                }
            }
        }
    }

    private sealed class Ternary<T1, T2, T3, TResult>(Func<T1, T2, T3, TResult> run)
        : Function(KindOf<TResult>(), KindOf<T1>(), KindOf<T2>(), KindOf<T3>())
    {
        protected override void Run(Column[] arguments, Column result)
        {
            for (int i = 0; i < result.Count; i++)
            {
                if (!result.IsNull(i))
                {
                    Set(result, i, run(Get<T1>(arguments[0], i), Get<T2>(arguments[1], i), Get<T3>(arguments[2], i)));
                }
            }
        }
    }
}
