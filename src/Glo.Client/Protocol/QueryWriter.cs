using Glo.Model;

namespace Glo.Protocol;

/// <summary>Turns a query into its message, in which classes and members go by their permanent ids.</summary>
internal static class QueryWriter
{
    public static Rpc.Query ToMessage(this Query query) => new()
    {
        ClassId = query.Class.Id,
        Index = query.Index?.ToMessage(),
        Filter = query.Filter is not { } filter ? null : new Rpc.KeyFilter
        {
            Operator = (Rpc.KeyFilter.Types.Operator)filter.Operator,
            First = Wire.Wrap(filter.First),
            Second = Wire.Wrap(filter.Second),
        },
        Steps = { query.Steps.Select(ToMessage) },
    };

    public static Rpc.IndexName ToMessage(this IndexSchema index) => new() { ClassId = index.Class.Id, Name = index.Name };

    public static Rpc.Move ToMessage(this CursorMove move, Query query) => move switch
    {
        StepMove { Backwards: true } step => new() { Query = query.ToMessage(), Before = Wire.Wrap(step.From) },
        StepMove step => new() { Query = query.ToMessage(), After = Wire.Wrap(step.From) },
        PositionMove jump => new() { Query = query.ToMessage(), Position = jump.Position },
        NearestMove nearest => new() { Query = query.ToMessage(), Nearest = Wire.Wrap(nearest.Values) },
        _ => new() { Query = query.ToMessage(), Object = ((ObjectMove)move).Id.Bits },
    };

    public static Rpc.Path ToMessage(this MemberPath path)
    {
        var message = new Rpc.Path { Scope = path.Scope, IsLength = path.IsLength };
        message.Members.AddRange(path.Members.Select(member => member.Id));
        message.Detours.AddRange(path.Detours.Select(ToMessage));
        if (path.IsNarrowed && path.Holder is { } subclass)
        {
            message.NarrowedTo = subclass.Id;
        }

        if (path.IsConverted)
        {
            message.ConvertedTo = (Rpc.Type)path.Type.Kind;
        }

        return message;
    }

    public static Rpc.Literal ToMessage(this Literal literal)
    {
        literal = literal.IsNull ? Literal.Null : literal;
        var message = new Rpc.Literal { Type = (Rpc.Type)literal.Type.NonNullable.Kind, Value = Wire.Wrap(literal.Bytes) };
        for (var type = literal.Type; type.Kind == TypeKind.Nullable; type = type.Element!)
        {
            message.Nullables++;
        }

        return message;
    }

    private static Rpc.Step ToMessage(Step step) => step switch
    {
        WhereStep where => new() { Where = Add(where.Condition, new Rpc.Condition()) },
        OrderStep order => new() { Order = new Rpc.Order { Keys = { order.Keys.Select(ToMessage) } } },
        SkipStep skip => new() { Skip = skip.Count },
        TakeStep take => new() { Take = take.Count },
        _ => new() { Reverse = Wire.Nothing },
    };

    private static Rpc.Detour ToMessage(Detour detour) => new()
    {
        Step = detour.Step,
        StoredIn = { detour.StoredIn },
        Holders = { detour.Computed.Keys.Select(holder => Wire.Wrap(holder)) },
        Values = { detour.Computed.Values.Select(value => Wire.Wrap(value)) },
    };

    private static Rpc.OrderKey ToMessage(OrderKey key) =>
        new() { Path = key.Path.ToMessage(), Descending = key.Descending, IgnoresCase = key.IgnoresCase };

    private static Rpc.Condition Add(Condition condition, Rpc.Condition into)
    {
        into.Nodes.Add(NodeOf(condition));
        IEnumerable<Condition> operands = condition switch
        {
            Junction junction => junction.Parts,
            Negation negation => [negation.Inner],
            AnyElement any => [any.Inner],
            _ => [],
        };
        foreach (var operand in operands)
        {
            Add(operand, into);
        }

        return into;
    }

    private static Rpc.Node NodeOf(Condition condition) => condition switch
    {
        Junction { IsAnd: true } all => new() { All = all.Parts.Count },
        Junction any => new() { Any = any.Parts.Count },
        Negation => new() { Not = Wire.Nothing },
        AnyElement any => new() { Path = any.Collection.ToMessage(), AnyElement = any.Scope },
        TextMatch match => new()
        {
            Path = match.Text.ToMessage(),
            Matches = Wire.Wrap(Literal.Of(match.Pattern.Text)!.Bytes),
            IgnoresCase = match.Pattern.IgnoresCase,
        },
        Membership membership => new()
        {
            Path = membership.Value.ToMessage(),
            Among = new Rpc.Literals { Values = { membership.Candidates.Select(ToMessage) } },
            IgnoresCase = membership.IgnoresCase,
        },
        ClassTest test => new() { Path = test.Reference.ToMessage(), IsOfClass = test.Class.Id },
        _ => NodeOf((Comparison)condition),
    };

    private static Rpc.Node NodeOf(Comparison comparison)
    {
        Rpc.Node node = comparison.Right is MemberPath other
            ? new() { ComparedToPath = other.ToMessage() }
            : new() { ComparedToValue = ((Literal)comparison.Right).ToMessage() };
        (node.Path, node.Relation) = (comparison.Left.ToMessage(), (Rpc.Node.Types.Relation)comparison.Relation);
        (node.IgnoresCase, node.IsTotal) = (comparison.IgnoresCase, comparison.IsTotal);
        node.UsesSetComparer = comparison.UsesSetComparer;
        return node;
    }
}
