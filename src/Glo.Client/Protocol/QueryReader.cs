using System.Runtime.CompilerServices;
using Glo.Model;
using Google.Protobuf;
using NodeKind = Glo.Protocol.Messages.Node.KindOneofCase;

namespace Glo.Protocol;

/// <summary>Makes a query of its message, and refuses one that the planner could not rely on.</summary>
internal sealed class QueryReader
{
    public const int MaxSteps = 256;

    /// <summary>A test of all elements is three nodes for one level of a lambda.</summary>
    private const int MaxDepth = 3 * Limits.LambdaDepth;

    private static readonly ConditionalWeakTable<DatabaseSchema, Dictionary<int, MemberSchema>> MembersById = [];

    private readonly DatabaseSchema _schema;

    /// <summary>Where the paths of each scope start.</summary>
    private readonly List<MemberPath> _scopes;

    public QueryReader(DatabaseSchema schema, Rpc.Query? query)
    {
        _schema = schema;
        Wire.Require(query is not null, "it has no query");
        var root = ClassOf(query.ClassId);
        _scopes = [MemberPath.To(root)];
        var index = query.Index is null ? null : IndexOf(query.Index, schema);
        Wire.Require(index is null || root.IsA(index.Class), "its index is of another class");
        var filter = query.Filter is null ? null : FilterOf(query.Filter, index);
        if (query.Steps.Count > MaxSteps)
        {
            throw new LimitExceededException($"A query on a server may have at most {MaxSteps} operators. Join some of them.");
        }

        Query = new Query(root) { Index = index, Filter = filter, Steps = [.. query.Steps.Select(StepOf)] };
    }

    public Query Query { get; }

    public static IndexSchema IndexOf(Rpc.IndexName? name, DatabaseSchema schema)
    {
        var type = schema.FindClass(name?.ClassId ?? 0) ?? throw Wire.Invalid("it names an index of no known class");
        return type.FindIndex(name!.Name) ?? throw IndexSchema.Dropped($"{type}.{name.Name}");
    }

    /// <summary>The bytes of a key or of its leading parts.</summary>
    public static byte[] KeyOf(ByteString values, IndexSchema index)
    {
        try
        {
            var reader = new ByteReader(values.Span);
            for (int part = 0; part < index.Parts.Length && reader.Remaining > 0; part++)
            {
                ValueKeys.Write(ref reader, index.Parts[part].KeyType, ignoreCase: false, new ByteWriter(32));
            }

            return reader.Remaining == 0 ? values.ToByteArray() : throw Wire.Invalid($"a key has more parts than {index}");
        }
        catch (CorruptDataException)
        {
            throw Wire.Invalid($"it has a key that does not fit {index}");
        }
    }

    public static Literal LiteralOf(Rpc.Literal literal)
    {
        var type = new StoredType((TypeKind)Wire.Defined(literal.Type));
        for (int i = 0; i < Math.Min(literal.Nullables, Limits.QueryDepth); i++)
        {
            type = new StoredType(TypeKind.Nullable) { Element = type };
        }

        try
        {
            var reader = new ByteReader(literal.Value.Span);
            Values.Skip(ref reader, type, depth: 0);
            var read = new Literal(type, literal.Value.ToByteArray());
            _ = read.ToObject(); // Throws if the bytes are no valid value.
            return reader.Remaining == 0 ? read : throw Wire.Invalid("a literal is longer than its value");
        }
        catch (CorruptDataException)
        {
            throw Wire.Invalid("a literal is no value of its type");
        }
    }

    public CursorMove MoveOf(Rpc.Move move) => move.ToCase switch
    {
        Rpc.Move.ToOneofCase.After => new StepMove(move.After.Memory, Backwards: false),
        Rpc.Move.ToOneofCase.Before => new StepMove(move.Before.Memory, Backwards: true),
        Rpc.Move.ToOneofCase.Position when move.Position >= 0 => new PositionMove(move.Position),
        Rpc.Move.ToOneofCase.Nearest when Query.Index is { } index => new NearestMove(KeyOf(move.Nearest, index)),
        Rpc.Move.ToOneofCase.Object => new ObjectMove(new ObjId(move.Object)),
        _ => throw Wire.Invalid("a cursor cannot move so"),
    };

    public MemberPath OrderedPathOf(Rpc.Path? message) =>
        PathOf(message) is { Type.NonNullable.IsOrdered: true } path ? path : throw Wire.Invalid("a path has no order");

    private static KeyFilter FilterOf(Rpc.KeyFilter filter, IndexSchema? index)
    {
        Wire.Require(index is not null, "its filter has no index");
        var comparison = Wire.Defined((KeyOperator)filter.Operator);
        if (comparison != KeyOperator.Matching)
        {
            return new KeyFilter(comparison, KeyOf(filter.First, index), KeyOf(filter.Second, index));
        }

        bool isText = index.Parts[0].KeyType.NonNullable.Kind == TypeKind.String;
        Wire.Require(isText, "it matches a pattern against keys that are no text");
        return new KeyFilter(comparison, Literal.Of(TextOf(filter.First))!.Bytes);
    }

    private static string TextOf(ByteString stored) =>
        (string?)LiteralOf(new Rpc.Literal { Type = Rpc.Type.String, Value = stored }).ToObject()
            ?? throw Wire.Invalid("a pattern is null");

    private static MemberPath WithDetour(MemberPath path, Rpc.Detour message)
    {
        bool isRank = message.Step == path.Members.Length;
        if (message.Step <= (path.Detours is [.., var last] ? last.Step : -1) || message.Step > path.Members.Length
            || (isRank && (path.Holder is not ClassSchema || message.StoredIn.Count > 0))
            || message.Holders.Count != message.Values.Count)
        {
            throw Wire.Invalid($"a detour does not fit {path}");
        }

        var detour = new Detour(message.Step, message.StoredIn.ToHashSet());
        var type = isRank ? new StoredType(TypeKind.Int64) : path.Members[message.Step].Type;
        foreach (var (holder, value) in message.Holders.Zip(message.Values))
        {
            detour.Computed[holder.ToByteArray()] = value.IsEmpty || IsValueOf(type, value.Span)
                ? value.ToByteArray()
                : throw Wire.Invalid($"a computed value does not fit {path}");
        }

        return path.With(detour);
    }

    private static bool IsValueOf(StoredType type, ReadOnlySpan<byte> value)
    {
        try
        {
            var reader = new ByteReader(value);
            Values.Skip(ref reader, type, depth: 0);
            return reader.Remaining == 0 && !type.IsLazyCollection;
        }
        catch (CorruptDataException)
        {
            return false;
        }
    }

    private ClassSchema ClassOf(int id) => _schema.FindClass(id) ?? throw Wire.Invalid($"no class has the id {id}");

    private Step StepOf(Rpc.Step step) => step.KindCase switch
    {
        Rpc.Step.KindOneofCase.Where => new WhereStep(ConditionOf(step.Where)),
        Rpc.Step.KindOneofCase.Order when step.Order.Keys.Count > 0 => new OrderStep(
            [.. step.Order.Keys.Select(key => new OrderKey(OrderedPathOf(key.Path), key.Descending, key.IgnoresCase))]),
        Rpc.Step.KindOneofCase.Reverse => new ReverseStep(),
        Rpc.Step.KindOneofCase.Skip when step.Skip >= 0 => new SkipStep(step.Skip),
        Rpc.Step.KindOneofCase.Take when step.Take >= 0 => new TakeStep(step.Take),
        _ => throw Wire.Invalid("a step of its query is not valid"),
    };

    private Condition ConditionOf(Rpc.Condition condition)
    {
        var nodes = new Queue<Rpc.Node>(condition.Nodes);
        var read = Next(nodes, depth: 0);
        return nodes.Count == 0 ? read : throw Wire.Invalid("a condition has nodes to spare");
    }

    private Condition Next(Queue<Rpc.Node> nodes, int depth)
    {
        if (depth > MaxDepth || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new LimitExceededException($"A condition may nest at most {MaxDepth} deep. For many alternatives, use a list.");
        }

        var node = nodes.TryDequeue(out var next) ? next : throw Wire.Invalid("a condition lacks an operand");
        if (node.KindCase is not (NodeKind.All or NodeKind.Any or NodeKind.Not or NodeKind.AnyElement))
        {
            return TestOf(node, PathOf(node.Path));
        }

        var collection = node.HasAnyElement ? EnterScope(node) : null;
        List<Condition> operands = [];
        while (operands.Count < (node.HasAll ? node.All : node.HasAny ? node.Any : 1))
        {
            operands.Add(Next(nodes, depth + 1));
        }

        if (collection is not null)
        {
            _scopes.RemoveAt(node.AnyElement);
            return new AnyElement(collection, node.AnyElement, operands[0]);
        }

        return node.Not is null ? new Junction(node.HasAll, operands) : new Negation(operands[0]);
    }

    private MemberPath EnterScope(Rpc.Node node)
    {
        var collection = PathOf(node.Path);
        bool isValid = collection.ElementType is not null && node.AnyElement == _scopes.Count;
        Wire.Require(isValid, "it looks into something that is no collection, or through the wrong scope");
        _scopes.Add(new MemberPath(collection.ElementType!, node.AnyElement, []));
        return collection;
    }

    private Condition TestOf(Rpc.Node node, MemberPath path) => node.KindCase switch
    {
        NodeKind.ComparedToValue or NodeKind.ComparedToPath => new Comparison(
            path, Wire.Defined((Relation)node.Relation),
            node.ComparedToValue is { } value ? LiteralOf(value) : PathOf(node.ComparedToPath))
        {
            IgnoresCase = node.IgnoresCase,
            IsTotal = node.IsTotal,
            UsesSetComparer = node.UsesSetComparer && node.Relation == Rpc.Node.Types.Relation.Equal,
        },
        NodeKind.Matches when path.Type.NonNullable.Kind == TypeKind.String =>
            new TextMatch(path, new TextPattern(TextOf(node.Matches), node.IgnoresCase)),
        NodeKind.Among => new Membership(path, [.. node.Among.Values.Select(LiteralOf)], node.IgnoresCase),
        NodeKind.IsOfClass when path.Type.NonNullable.IsReference => new ClassTest(path, ClassOf(node.IsOfClass)),
        _ => throw Wire.Invalid("a test does not fit its member"),
    };

    private MemberPath PathOf(Rpc.Path? message)
    {
        var path = message is not null && (uint)message.Scope < _scopes.Count && message.Members.Count <= Limits.LambdaDepth
            ? _scopes[message.Scope]
            : throw Wire.Invalid("a path is missing, too long or out of scope");
        var members = MembersById.GetValue(_schema, schema =>
            schema.Types.Values.SelectMany(type => type.Members).DistinctBy(member => member.Id)
                .ToDictionary(member => member.Id));
        foreach (int id in message.Members)
        {
            // An object may be of a subclass that has the member. An embedded value is always of its member's type.
            path = members.TryGetValue(id, out var member) && path.Holder is { } holder
                && (holder.IsA(member.DeclaringType) || (holder is ClassSchema && member.DeclaringType is ClassSchema))
                ? path.Then(member)
                : throw Wire.Invalid($"{path} has no member with the id {id}");
        }

        path = message.Detours.Aggregate(path, WithDetour);
        if (message.HasNarrowedTo)
        {
            var type = path.Holder is ClassSchema ? ClassOf(message.NarrowedTo) : throw Wire.Invalid($"{path} is no reference");
            path = path.Narrowed(type);
        }

        if (message.IsLength)
        {
            path = path.HasLength ? path.ToLength() : throw Wire.Invalid($"{path} has no length");
        }

        return !message.HasConvertedTo ? path
            : path.Type.NonNullable.IsOrdered ? path.ConvertedTo((TypeKind)Wire.Defined(message.ConvertedTo))
            : throw Wire.Invalid($"{path} cannot be converted");
    }
}
