using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>Makes the records that some assignments give. All values are computed from the records as they were.</summary>
internal sealed class RecordUpdater
{
    private readonly RecordTables _records;
    private readonly IReadOnlyList<Assignment> _assignments;
    private readonly ValueNode[] _values;
    private readonly Arena _arena = new();
    private ByteWriter _before = new(), _after = new();

    public RecordUpdater(RecordTables records, BulkChange change)
    {
        var compiler = new Compiler(new QueryRun(records, change.Query.Memory), change.Query.Class);
        (_records, _assignments) = (records, change.Assignments);
        _values = [.. _assignments.Select(assignment => Fitted(compiler.Compile(assignment.Value), assignment))];
    }

    public async ValueTask<WriteBatch> UpdateAsync(List<ObjId> ids, Call call)
    {
        var (batch, frame) = (new WriteBatch(), new RecordFrame());
        List<StoredRecord> all = [];
        await _records.LoadAsync(ids, all, call).ConfigureAwait(false);
        batch.Writes.EnsureCapacity(all.Count);
        for (int start = 0; start < all.Count; start += RecordStream.BatchSize)
        {
            call.Token.ThrowIfCancellationRequested();
            var records = all.GetRange(start, Math.Min(RecordStream.BatchSize, all.Count - start));
            var values = await ValueNode.EvaluateAsync(_values, frame.Take(records), call).ConfigureAwait(false);
            for (int i = 0; i < records.Count; i++)
            {
                batch.Writes.Add(new RecordWrite(records[i].Id, records[i].Revision, Update(records[i], values, i), false, null));
            }
        }

        return batch;
    }

    private static ValueNode Fitted(ValueNode value, Assignment assignment)
    {
        var type = assignment.Target.Type.NonNullable;
        bool isAlike = type.IsOrdered ? type.KeyKind == value.Type.KeyKind : type.ToString() == value.Type.ToString();
        return type.IsNumber && value.Type.IsNumber ? Compiler.Cast(value, type.Kind, isChecked: true)
            : isAlike || assignment.Value is Literal { IsNull: true } ? value
            : throw new QueryException($"Cannot set {assignment.Target}, a {type}, to {assignment.Value}, a {value.Type}.");
    }

    private ReadOnlyMemory<byte> Update(in StoredRecord record, Column[] values, int row)
    {
        _after.Clear();
        _after.WriteRaw(record.Members.Span);
        for (int i = 0; i < values.Length; i++)
        {
            (_before, _after) = (_after, _before);
            _after.Clear();
            Assign(record.Id, _assignments[i].Target, values[i], row);
        }

        if (_after.Length > Limits.ObjectBytes)
        {
            throw new LimitExceededException(
                $"{_records.Schema.Describe(record.Id)} may take at most {Limits.ObjectBytes} bytes. Use a Blob or a lazy list.");
        }

        var updated = _arena.Take(_after.Length);
        _after.Written.CopyTo(updated);
        return updated;
    }

    private void Assign(ObjId id, MemberPath target, Column values, int row)
    {
        var members = _before.Written;
        int start = StartOf(target, members, id);
        var old = new ByteReader(members[start..]);
        Values.Skip(ref old, target.Type, depth: 0);
        _after.WriteRaw(members[..start]);
        if (values.IsNull(row))
        {
            bool admitsNull = target.Members[^1].AdmitsNull || target.Type.Kind is TypeKind.Lazy or TypeKind.Nullable;
            _after.WriteByte(admitsNull && Values.MayBeNull(target.Type)
                ? (byte)0
                : throw Refusal(target, id, "the value is null, and the member is not nullable. Give it a default with ??"));
        }
        else
        {
            for (var type = target.Type; type.Kind == TypeKind.Nullable; type = type.Element!)
            {
                _after.WriteByte(1);
            }

            values.Write(row, _after);
            Verify(id, target, _after.Written[start..]);
        }

        _after.WriteRaw(old.Rest);
    }

    /// <summary>Values may come from another process, and a reference may be to an object of another class.</summary>
    private void Verify(ObjId id, MemberPath target, ReadOnlySpan<byte> value)
    {
        try
        {
            RecordRules.VerifyValue(value, target.Type);
        }
        catch (CorruptDataException malformed)
        {
            throw Refusal(target, id, $"{malformed.Finding}. Give it a value of its type");
        }
    }

    private int StartOf(MemberPath target, ReadOnlySpan<byte> members, ObjId id)
    {
        if (!_records.Schema.ClassOf(id).IsA(target.Members[0].DeclaringType))
        {
            throw Refusal(target, id, "its class lacks that member. Use OfType first");
        }

        int start = Values.At(members, target.Members[0]).Position;
        for (int step = 1; step < target.Members.Length; step++)
        {
            for (var holder = target.Members[step - 1].Type; holder is not null; holder = holder.Element)
            {
                start += members[start] != 0
                    ? 1
                    : throw Refusal(
                        target, id, $"its {target.Members[step - 1].Name} is null. Leave such objects out with Where");
            }

            start += Values.At(members[start..], target.Members[step]).Position;
        }

        return start;
    }

    private GloException Refusal(MemberPath target, ObjId id, string reason) =>
        new($"Cannot set {target} of {_records.Schema.Describe(id)}: {reason}. Nothing was changed.");
}
