using System.Linq.Expressions;
using System.Numerics;
using Glo.Infrastructure;
using Glo.Model;

namespace Glo.Api;

/// <summary>A path, with the codec that says how the program sees the value at its end.</summary>
internal sealed record BoundPath(MemberPath Path, ValueCodec? Codec = null)
{
    /// <summary>The codec within any nullable.</summary>
    public ValueCodec? Bare =>
        Codec is { IsConverted: false } && Nullable.GetUnderlyingType(Codec.ValueType) is not null ? Codec.Inner : Codec;

    /// <summary>Whether the stored value differs from the program's, so that only whole values can be compared.</summary>
    public bool HasConverter => Bare?.IsConverted == true;

    /// <summary>Whether it is the id of a lazy reference, which without a target is empty rather than null.</summary>
    public bool IsLazyId { get; init; }
}

/// <summary>Translates the parts of a lambda that lead to a stored value.</summary>
internal sealed class PathTranslator
{
    private static readonly Dictionary<Type, (BigInteger Min, BigInteger Max)> IntegerRanges = new()
    {
        [typeof(sbyte)] = (sbyte.MinValue, sbyte.MaxValue),
        [typeof(byte)] = (0, byte.MaxValue),
        [typeof(short)] = (short.MinValue, short.MaxValue),
        [typeof(ushort)] = (0, ushort.MaxValue),
        [typeof(char)] = (0, char.MaxValue),
        [typeof(int)] = (int.MinValue, int.MaxValue),
        [typeof(uint)] = (0, uint.MaxValue),
        [typeof(long)] = (long.MinValue, long.MaxValue),
        [typeof(ulong)] = (0, ulong.MaxValue),
        [typeof(nint)] = (nint.MinValue, nint.MaxValue),
        [typeof(nuint)] = (0, nuint.MaxValue),
        [typeof(Int128)] = (Int128.MinValue, Int128.MaxValue),
        [typeof(UInt128)] = (0, UInt128.MaxValue),
    };

    private readonly ClassBindings _classes;
    private readonly Dictionary<ParameterExpression, BoundPath> _variables = [];

    public PathTranslator(SharedDatabase database, StoredObjects objects, ClassSchema root, ParameterExpression parameter)
    {
        _classes = database.Classes;
        _variables[parameter] = new BoundPath(MemberPath.To(root));
        Program = new ProgramCode(database, objects, this);
    }

    public ProgramCode Program { get; }

    public static QueryException Untranslatable(Expression part, string reason) => new(
        $"Cannot translate '{part}' into a query: {reason}. "
        + "Rewrite it, or call AsEnumerable() first to run it in memory on every object.");

    public static Type Bare(Type type)
    {
        var bare = Nullable.GetUnderlyingType(type) ?? type;
        return bare.IsEnum ? bare.GetEnumUnderlyingType() : bare;
    }

    /// <summary>An element of a collection, which the parameter of an inner lambda may stand for.</summary>
    public BoundPath ElementOf(BoundPath collection, Expression source, int scope, ParameterExpression? parameter)
    {
        if (collection is not { HasConverter: false, Path.ElementType: { } type })
        {
            throw Untranslatable(source, "it is no list or set");
        }

        var element = new BoundPath(new MemberPath(type, scope, []), collection.Bare?.Inner);
        if (parameter is not null)
        {
            _variables[parameter] = element;
            Program.Bind(parameter, source);
        }

        return element;
    }

    public BoundPath Translate(Expression expression) => CapturedValues.WithoutSpan(expression) switch
    {
        ParameterExpression parameter when _variables.TryGetValue(parameter, out var variable) => variable,
        MemberExpression { Expression: { } holder } access => Member(Translate(holder), holder.Type, access),
        UnaryExpression { NodeType: ExpressionType.Convert or ExpressionType.ConvertChecked or ExpressionType.TypeAs } cast =>
            Cast(Translate(cast.Operand), cast),
        UnaryExpression { NodeType: ExpressionType.ArrayLength } length => Length(Translate(length.Operand), length),
        MethodCallExpression { Method.Name: "Count" or "LongCount", Arguments: [var source] } count
            when count.Method.DeclaringType == typeof(Enumerable) =>
            Length(Translate(source), count),
        MethodCallExpression call => throw Untranslatable(call, $"the database cannot run {call.Method.Name}"),
        var other => throw Untranslatable(other, "it is neither a stored member nor a value that is the same for all objects"),
    };

    private static BoundPath Length(BoundPath of, Expression source) =>
        of.Path.HasLength && !of.HasConverter
            ? new BoundPath(of.Path.ToLength())
            : throw Untranslatable(source, "the stored value has no length");

    private static bool IsLazyReference(Type type) => type.IsGenericType && type.GetGenericTypeDefinition() == typeof(OnDemand<>);

    private static bool Widens(Type from, Type to) => IntegerRanges.TryGetValue(from, out var narrow)
        ? to == typeof(BigInteger)
            || (IntegerRanges.TryGetValue(to, out var wide) && wide.Min <= narrow.Min && wide.Max >= narrow.Max)
        : (from == typeof(Half) && to == typeof(float))
            || ((from == typeof(Half) || from == typeof(float)) && to == typeof(double));

    private BoundPath Cast(BoundPath value, UnaryExpression cast)
    {
        var (from, to, path) = (Bare(cast.Operand.Type), Bare(cast.Type), value.Path);
        if (cast.NodeType == ExpressionType.TypeAs && to.IsInterface && !to.IsAssignableFrom(cast.Operand.Type))
        {
            throw Untranslatable(cast, "an interface can only be tested with 'is'");
        }

        if (path.Type.NonNullable.IsReference && cast.Method is { DeclaringType: { } owner } && !IsLazyReference(owner))
        {
            throw Untranslatable(cast, "the database cannot run a conversion operator");
        }

        if (path.Type.NonNullable.IsReference && (!to.IsValueType || IsLazyReference(to)))
        {
            return _classes.Find(to)?.Schema is { } subclass && subclass.IsA(path.Holder!)
                ? value with { Path = path.Narrowed(subclass) }
                : value;
        }

        if (from == to || (!to.IsValueType && to.IsAssignableFrom(cast.Operand.Type))
            || ((!value.HasConverter || value.Bare!.ValueType.IsEnum) && Widens(from, to)))
        {
            return value;
        }

        TypeKind? kind = to == typeof(double) ? TypeKind.Double
            : to == typeof(float) ? TypeKind.Float
            : to == typeof(decimal) ? TypeKind.Decimal
            : null;
        return kind is not null && !value.HasConverter && !path.IsConverted
            && (IntegerRanges.ContainsKey(from) || from == typeof(decimal))
            ? new BoundPath(path.ConvertedTo(kind.Value))
            : throw Untranslatable(cast, $"the database cannot convert {from.Name} to {to.Name}");
    }

    private BoundPath Member(BoundPath holder, Type holderType, MemberExpression access)
    {
        string name = access.Member.Name;
        if ((name == "Value" && Nullable.GetUnderlyingType(holderType) is not null)
            || (name is "Value" or "ObjId" && IsLazyReference(holderType)))
        {
            return holder with { IsLazyId = name == "ObjId" };
        }

        if (holder.HasConverter)
        {
            throw Untranslatable(access, "the value is stored through a converter, so only the whole of it can be compared");
        }

        var type = holder.Path.Holder;
        var declaring = access.Member.DeclaringType!;
        var members = type is ClassSchema persistent
            ? _classes.MembersOf(persistent)
            : (holder.Bare?.EmbeddedMembers ?? []).Select(handle => (handle, (Type?)null));
        if (Dispatch.Find(members, name, access.Type, declaring) is not { } dispatch)
        {
            return type is ClassSchema && name == "ObjId" ? holder
                : type is null && name is "Length" or "Count" or "LongLength" ? Length(holder, access)
                : throw Untranslatable(access, $"{declaring.Name}.{name} is computed or transient, not stored");
        }

        var member = type!.FindMember(dispatch.Handle.StoredName)!;
        var detour = type is ClassSchema ? DetourOfObjects(holder.Path, member, dispatch, access)
            : dispatch.IsStoredIn(members) ? null
            : DetourOfEmbedded(holder, dispatch, access);
        var path = detour is null ? holder.Path : holder.Path.With(detour);
        return new BoundPath(path.Then(member), dispatch.Handle.Codec);
    }

    private Detour? DetourOfObjects(MemberPath holder, MemberSchema member, Dispatch dispatch, MemberExpression access)
    {
        var type = (ClassSchema)holder.Holder!;
        bool isCastLost = holder.IsNarrowed && !member.DeclaringType.IsA(type);
        if (!isCastLost && Array.TrueForAll(type.Extent, each => each.IsAbstract || IsStoredIn(each)))
        {
            return null;
        }

        List<ClassSchema> computed = [.. type.Extent.Where(each => !each.IsAbstract && Fits(each) && !IsStoredIn(each))];
        if (computed.Count > 0 && member.Type.IsLazyCollection)
        {
            throw Untranslatable(access, $"{computed[0]} has a getter of its own for this lazy collection");
        }

        return new Detour(holder.Members.Length, type.Extent.Where(IsStoredIn).Select(each => each.Id).ToHashSet())
        {
            Computed = Program.Compute(access, dispatch.Handle.Codec, computed),
        };

        bool Fits(ClassSchema each) => access.Expression!.Type.IsAssignableFrom(_classes.Of(each).Mapping.Type);

        bool IsStoredIn(ClassSchema each) => Fits(each) && dispatch.IsStoredIn(each, _classes);
    }

    private Detour DetourOfEmbedded(BoundPath holder, Dispatch dispatch, MemberExpression access) =>
        new(holder.Path.Members.Length, new HashSet<int>())
        {
            Computed = Program.Compute(access, dispatch.Handle.Codec, holder.Bare!),
        };
}
