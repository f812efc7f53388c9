using Glo.Model;

namespace Glo.Engine;

/// <summary>Computes an operand for a batch: one value for each selected row, valid until the node runs again.</summary>
internal abstract class ValueNode(StoredType type)
{
    public Column Result { get; } = Column.For(type);

    public StoredType Type => Result.Type;

    public static async ValueTask<Column[]> EvaluateAsync(ValueNode[] nodes, Batch batch, Call call)
    {
        var columns = new Column[nodes.Length];
        for (int i = 0; i < nodes.Length; i++)
        {
            columns[i] = await nodes[i].EvaluateAsync(batch, call).ConfigureAwait(false);
        }

        return columns;
    }

    public abstract ValueTask<Column> EvaluateAsync(Batch batch, Call call);

    /// <summary>Makes the result the first value of a column, once for each row.</summary>
    protected Column Repeat(Column value, int count)
    {
        if (Result.Count != count)
        {
            Result.Reset(count);
            for (int i = 0; i < count; i++)
            {
                Result.Set(i, value, 0);
            }
        }

        return Result;
    }
}

internal sealed class ConstantNode(Literal literal) : ValueNode(literal.Type)
{
    public Column Value { get; } = literal.ToColumn();

    public override ValueTask<Column> EvaluateAsync(Batch batch, Call call) => new(Repeat(Value, batch.Count));
}

/// <summary>A value that depends on no row. It is computed when the first row needs it.</summary>
internal sealed class OnceNode(ValueNode inner) : ValueNode(inner.Type)
{
    private Column? _value;

    public override async ValueTask<Column> EvaluateAsync(Batch batch, Call call)
    {
        if (batch.Count > 0)
        {
            _value ??= await inner.EvaluateAsync(Frame.Unit, call).ConfigureAwait(false);
        }

        return Repeat(_value!, batch.Count);
    }
}

internal sealed class VariableNode(int scope, StoredType type) : ValueNode(type)
{
    private readonly SelectionVector _outerRows = new();

    public Batch Find(Batch batch) => batch.Frame.Find(scope, batch.Rows, _outerRows);

    public override ValueTask<Column> EvaluateAsync(Batch batch, Call call)
    {
        var (frame, rows) = Find(batch);
        frame.Read(scope, rows.Span, Result);
        return new(Result);
    }
}

internal sealed class FunctionNode(Function function, params ValueNode[] arguments) : ValueNode(function.Result)
{
    public override async ValueTask<Column> EvaluateAsync(Batch batch, Call call)
    {
        function.Apply(await EvaluateAsync(arguments, batch, call).ConfigureAwait(false), Result);
        return Result;
    }
}

internal sealed class ChoiceNode(TestNode test, ValueNode then, ValueNode otherwise, StoredType type) : ValueNode(type)
{
    private readonly SelectionVector _others = new();

    public override async ValueTask<Column> EvaluateAsync(Batch batch, Call call)
    {
        var chosen = await test.FilterAsync(batch, call).ConfigureAwait(false);
        var first = await then.EvaluateAsync(chosen, call).ConfigureAwait(false);
        var others = batch with { Rows = _others.Except(batch.Rows, chosen.Rows.Span) };
        var second = await otherwise.EvaluateAsync(others, call).ConfigureAwait(false);
        Merge(batch.Rows.Span, chosen.Rows.Span, first, second);
        return Result;
    }

    private void Merge(ReadOnlySpan<int> rows, ReadOnlySpan<int> chosen, Column first, Column second)
    {
        Result.Reset(rows.Length);
        int next = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            bool isChosen = next < chosen.Length && chosen[next] == rows[i];
            Result.Set(i, isChosen ? first : second, isChosen ? next : i - next);
            next += isChosen ? 1 : 0;
        }
    }
}

/// <summary>Turns each value of a column into another, or into null.</summary>
internal abstract class MappingNode<T, TResult>(ValueNode input, StoredType type) : ValueNode(type)
{
    public sealed override async ValueTask<Column> EvaluateAsync(Batch batch, Call call)
    {
        var values = (Column<T>)await input.EvaluateAsync(batch, call).ConfigureAwait(false);
        var results = (Column<TResult>)Result;
        results.Reset(values.Count);
        for (int i = 0; i < values.Count; i++)
        {
            if (values.IsNull(i) ? !TryReplaceNull(out results[i]) : !TryMap(values[i], out results[i]))
            {
                results.SetNull(i);
            }
        }

        return results;
    }

    protected abstract bool TryMap(T value, out TResult result);

    protected virtual bool TryReplaceNull(out TResult result)
    {
        result = default!;
        return false;
    }
}

internal sealed class LengthNode(ValueNode input) : MappingNode<Encoded, long>(input, StoredType.Of(TypeKind.Int64))
{
    private readonly TypeKind _kind = input.Type.Kind;

    protected override bool TryMap(Encoded value, out long result)
    {
        var reader = value.Reader;
        result = _kind switch
        {
            TypeKind.String => TextFunctions.LengthOf(value.Text),
            TypeKind.Bytes or TypeKind.Blob => (long)reader.ReadUnsigned() - 1,
            _ => CollectionHeader.Read(ref reader).Count,
        };
        return true;
    }
}

/// <summary>C#'s <c>as</c>.</summary>
internal sealed class NarrowingNode(ValueNode input, TypeSchema subclass, DatabaseSchema schema)
    : MappingNode<ObjId, ObjId>(input, input.Type)
{
    protected override bool TryMap(ObjId value, out ObjId result)
    {
        result = value;
        return schema.ClassOf(value).IsA(subclass);
    }
}

/// <summary>A reference as an id, which for null is the empty one.</summary>
internal sealed class IdNode(ValueNode input) : MappingNode<ObjId, ObjId>(input, StoredType.Of(TypeKind.ObjId))
{
    protected override bool TryMap(ObjId value, out ObjId result)
    {
        result = value;
        return true;
    }

    protected override bool TryReplaceNull(out ObjId result) => TryMap(default, out result);
}
