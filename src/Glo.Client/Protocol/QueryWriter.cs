using Glo.Model;
using Glo.UpperSeam;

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
        Steps = { query.Steps.Select(new NodeWriter(numbersByDepth: !QueryShape.Of(query).Computes).ToMessage) },
    };

    public static Rpc.Report ToMessage(this Report report) =>
        new() { Query = report.Query.ToMessage(), Columns = { report.Columns.Select(NodeWriter.ToMessage) } };

    public static Rpc.BulkChange ToMessage(this BulkChange change) =>
        new() { Query = change.Query.ToMessage(), Assignments = { change.Assignments.Select(ToMessage) } };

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
        var message = new Rpc.Path { Scope = path.Scope, IsLength = path.IsLength, HasOrigin = path.Origin is not null };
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

    public static Rpc.Literal ToMessage(this Literal literal) => (literal.IsNull ? Literal.Null : literal).ToTypedMessage();

    /// <summary>A null keeps its type, if that is a scalar, so that a function can take it.</summary>
    public static Rpc.Literal ToTypedMessage(this Literal literal)
    {
        literal = literal.IsNull && !literal.Type.NonNullable.IsOrdered ? Literal.Null : literal;
        var message = new Rpc.Literal { Type = (Rpc.Type)literal.Type.NonNullable.Kind, Value = Wire.Wrap(literal.Bytes) };
        for (var type = literal.Type; type.Kind == TypeKind.Nullable; type = type.Element!)
        {
            message.Nullables++;
        }

        return message;
    }

    private static Rpc.Detour ToMessage(Detour detour) => new()
    {
        Step = detour.Step,
        StoredIn = { detour.StoredIn },
        Holders = { detour.Computed.Keys.Select(holder => Wire.Wrap(holder)) },
        Values = { detour.Computed.Values.Select(value => Wire.Wrap(value)) },
    };

    /// <summary>A constant goes as the target's own type if it has that, which may be no scalar.</summary>
    private static Rpc.Assignment ToMessage(Assignment assignment) =>
        assignment.Value is Literal literal && literal.Type == assignment.Target.Type
            ? new() { Target = assignment.Target.ToMessage(), Stored = Wire.Wrap(literal.Bytes) }
            : new() { Target = assignment.Target.ToMessage(), Value = NodeWriter.ToMessage(assignment.Value) };
}
