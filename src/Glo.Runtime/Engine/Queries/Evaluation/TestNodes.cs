using Glo.Model;

namespace Glo.Engine;

/// <summary>Narrows a batch to the rows that satisfy a condition. The result is valid until the node runs again.</summary>
internal abstract class TestNode
{
    protected SelectionVector Passed { get; } = new();

    public abstract ValueTask<Batch> FilterAsync(Batch batch, Call call);
}

/// <summary>Each part sees only the rows that those before it have left open, as with <c>&amp;&amp;</c>.</summary>
internal sealed class AllTest(params TestNode[] parts) : TestNode
{
    public override async ValueTask<Batch> FilterAsync(Batch batch, Call call)
    {
        for (int i = 0; i < parts.Length && batch.Count > 0; i++)
        {
            batch = await parts[i].FilterAsync(batch, call).ConfigureAwait(false);
        }

        return batch;
    }
}

/// <summary>Passes the rows that satisfy no part. Negated, it is an <c>or</c>.</summary>
internal sealed class NoneTest(params TestNode[] parts) : TestNode
{
    public override async ValueTask<Batch> FilterAsync(Batch batch, Call call)
    {
        for (int i = 0; i < parts.Length && batch.Count > 0; i++)
        {
            var matched = await parts[i].FilterAsync(batch, call).ConfigureAwait(false);
            batch = batch with { Rows = matched.Count == batch.Count ? default : Passed.Except(batch.Rows, matched.Rows.Span) };
        }

        return batch;
    }
}

/// <summary>Tests each value of one operand.</summary>
internal abstract class ValueTest(ValueNode value) : TestNode
{
    public sealed override async ValueTask<Batch> FilterAsync(Batch batch, Call call)
    {
        var values = await value.EvaluateAsync(batch, call).ConfigureAwait(false);
        return batch with { Rows = Passed.First(Select(values, batch.Rows.Span, Passed.Room(batch.Count))) };
    }

    /// <summary>Writes the rows that pass, and returns how many they are.</summary>
    protected virtual int Select(Column values, ReadOnlySpan<int> rows, Span<int> passed)
    {
        int count = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            passed[count] = rows[i];
            count += Passes(values, i) ? 1 : 0;
        }

        return count;
    }

    protected abstract bool Passes(Column values, int row);
}

internal sealed class NullTest(ValueNode value, bool passesNull, bool passesOthers) : ValueTest(value)
{
    protected override bool Passes(Column values, int row) => values.IsNull(row) ? passesNull : passesOthers;
}

internal sealed class PatternTest(ValueNode value, TextPattern pattern) : ValueTest(value)
{
    private readonly byte[]? _substring = pattern.Substring;

    protected override bool Passes(Column values, int row)
    {
        if (values.IsNull(row))
        {
            return false;
        }

        // A header of one byte that is odd is that of a short text in UTF-8.
        var text = ((Column<Encoded>)values)[row];
        return _substring is not null && (text.Array[text.Start] & 0x81) == 1
            ? ShortSearch.Contains(text.Array, text.Start + 1, text.Length - 1, _substring)
            : pattern.IsMatch(text.Text);
    }
}

internal sealed class InstanceTest(ValueNode reference, ClassSchema type, DatabaseSchema schema) : ValueTest(reference)
{
    protected override bool Passes(Column values, int row) =>
        !values.IsNull(row) && schema.FindClass(((Column<ObjId>)values)[row].ClassId)?.IsA(type) == true;
}

internal sealed class MembershipTest<T> : ValueTest
{
    private readonly HashSet<T> _candidates;
    private readonly bool _hasNull;

    public MembershipTest(ValueNode value, Column candidates, bool ignoreCase)
        : base(value)
    {
        _candidates = new HashSet<T>(candidates.Count, CaseFreeOrder.If<T>(ignoreCase));
        for (int i = 0; i < candidates.Count; i++)
        {
            _hasNull |= candidates.IsNull(i);
            if (!candidates.IsNull(i))
            {
                _candidates.Add(((Column<T>)candidates)[i]);
            }
        }
    }

    protected override bool Passes(Column values, int row) =>
        values.IsNull(row) ? _hasNull : _candidates.Contains(((Column<T>)values)[row]);
}

/// <summary>Passes the elements that come from a set or a dictionary that ignores case.</summary>
internal sealed class FoldingSetTest(VariableNode element) : TestNode
{
    public override ValueTask<Batch> FilterAsync(Batch batch, Call call)
    {
        var (frame, elements) = element.Find(batch);
        var passed = Passed.Room(batch.Count);
        int count = 0;
        for (int i = 0; i < batch.Count; i++)
        {
            passed[count] = batch.Rows.Span[i];
            count += frame.IgnoresCase.ElementAtOrDefault(elements.Span[i]) ? 1 : 0;
        }

        return new(batch with { Rows = Passed.First(count) });
    }
}
