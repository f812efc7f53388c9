using Glo.Model;

namespace Glo.Engine;

/// <summary>Reads a member of objects or embedded values. That of a lazy collection is the collection's stamp.</summary>
internal sealed class MemberNode(ValueNode holder, MemberSchema member, bool isInEveryHolder, QueryRun run)
    : ValueNode(member.Type)
{
    private readonly SelectionVector _at = new();
    private Encoded[] _holders = [];

    private SelectionVector Present => field ??= new SelectionVector();

    private SelectionVector Positions => field ??= new SelectionVector();

    private Column Found => field ??= Column.For(Type);

    public override ValueTask<Column> EvaluateAsync(Batch batch, Call call)
    {
        if (holder is not VariableNode variable || variable.Find(batch) is not { Frame: RecordFrame records, Rows: var rows })
        {
            return ReadThroughAsync(batch, call);
        }

        if (isInEveryHolder)
        {
            var at = _at.Room(rows.Length);
            records.Find(member, rows.Span, at);
            Result.Decode(records.Members, rows.Span, at, member.Type);
            return new(Result);
        }

        MakeRoom(rows.Length);
        for (int i = 0; i < rows.Length; i++)
        {
            _holders[i] = HasMember(records.IdAt(rows.Span[i])) ? records.Members[rows.Span[i]] : default;
        }

        return new(ReadWherePresent(rows.Length));
    }

    private async ValueTask<Column> ReadThroughAsync(Batch batch, Call call)
    {
        var values = await holder.EvaluateAsync(batch, call).ConfigureAwait(false);
        MakeRoom(values.Count);
        if (values is Column<ObjId> ids)
        {
            await run.Cache.ReadAsync(ids, _holders, call).ConfigureAwait(false);
            DropOtherClasses(ids.Values);
        }
        else
        {
            for (int i = 0; i < values.Count; i++)
            {
                _holders[i] = values.IsNull(i) ? default : ((Column<Encoded>)values)[i];
            }
        }

        return ReadWherePresent(values.Count);
    }

    private bool HasMember(ObjId id) => run.Schema.FindClass(id.ClassId)?.IsA(member.DeclaringType) == true;

    private void DropOtherClasses(ReadOnlySpan<ObjId> ids)
    {
        int fitting = -1;
        for (int i = 0; i < ids.Length; i++)
        {
            if (ids[i].ClassId == fitting || HasMember(ids[i]))
            {
                fitting = ids[i].ClassId;
            }
            else
            {
                _holders[i] = default;
            }
        }
    }

    private void MakeRoom(int count) => _holders = _holders.Length < count ? new Encoded[count] : _holders;

    private Column ReadWherePresent(int count)
    {
        Span<int> present = Present.Room(count), positions = Positions.Room(count);
        int found = 0;
        for (int i = 0; i < count; i++)
        {
            bool isPresent = _holders[i].Array is not null;
            (present[found], positions[i]) = (i, isPresent ? found : -1);
            found += isPresent ? 1 : 0;
        }

        if (found == count)
        {
            return Read(_holders, present, Result);
        }

        Result.Gather(Read(_holders, present[..found], Found), positions);
        return Result;
    }

    private Column Read(ReadOnlySpan<Encoded> holders, ReadOnlySpan<int> rows, Column into)
    {
        var at = _at.Room(rows.Length);
        MemberOffsets.Find(member, holders, rows, at);
        into.Decode(holders, rows, at, member.Type);
        return into;
    }
}

/// <summary>The entries of lazy collections, each as a list of references.</summary>
internal sealed class EntriesNode(ValueNode owners, ValueNode stamps, MemberSchema member, RecordTables records)
    : ValueNode(new StoredType(TypeKind.List) { Element = new StoredType(TypeKind.Ref) { Named = member.Type.Named } })
{
    public override async ValueTask<Column> EvaluateAsync(Batch batch, Call call)
    {
        var present = await stamps.EvaluateAsync(batch, call).ConfigureAwait(false);
        var ids = (Column<ObjId>)await owners.EvaluateAsync(batch, call).ConfigureAwait(false);
        var wanted = Enumerable.Range(0, ids.Count).Where(i => !present.IsNull(i)).Select(i => (ids[i], member));
        await records.ReadAheadAsync(wanted, call).ConfigureAwait(false);
        var list = new ByteWriter();
        Result.Reset(ids.Count);
        for (int i = 0; i < ids.Count; i++)
        {
            if (present.IsNull(i))
            {
                Result.SetNull(i);
                continue;
            }

            var entries = await records.ReadEntriesAsync(member, ids[i], ScanWindow.All, call).ConfigureAwait(false);
            list.Clear();
            new CollectionHeader(CollectionKind.List, entries.Count).Write(list);
            entries.ForEach(entry => list.WriteReference(entry.Target));
            ((Column<Encoded>)Result)[i] = Result.Arena.Copy(list.Written);
        }

        return Result;
    }
}

/// <summary>Puts what the program has computed, or null, in place of a stored member. Without one, it gives ranks.</summary>
internal sealed class DetourNode(ValueNode holder, ValueNode? stored, Detour detour, StoredType declared)
    : ValueNode(stored?.Type ?? declared)
{
    private readonly Dictionary<byte[], byte[]>.AlternateLookup<ReadOnlySpan<byte>> _computed =
        detour.Computed.GetAlternateLookup<ReadOnlySpan<byte>>();

    private readonly ByteWriter _key = new(32);

    public override async ValueTask<Column> EvaluateAsync(Batch batch, Call call)
    {
        // The node of the stored member has run the holder, unless it found the records of a variable at hand.
        var values = stored is null ? null : await stored.EvaluateAsync(batch, call).ConfigureAwait(false);
        var holders = holder is VariableNode || stored is null
            ? await holder.EvaluateAsync(batch, call).ConfigureAwait(false)
            : holder.Result;
        Result.Reset(batch.Count);
        for (int i = 0; i < batch.Count; i++)
        {
            byte[]? instead = holders.IsNull(i) ? [] : Replacement(holders, i);
            if (instead is { Length: > 0 })
            {
                Result.Decode(i, new Encoded(instead), declared);
            }
            else if (instead is null && values is not null)
            {
                Result.Set(i, values, i);
            }
            else
            {
                Result.SetNull(i);
            }
        }

        return Result;
    }

    /// <summary>Null if the stored member counts, and no bytes for null.</summary>
    private byte[]? Replacement(Column holders, int row)
    {
        if (holders is Column<ObjId> ids && detour.StoredIn.Contains(ids[row].ClassId))
        {
            return null;
        }

        _key.Clear();
        holders.Write(row, _key);
        return _computed.TryGetValue(_key.Written, out byte[]? computed) ? computed : holders is Column<ObjId> ? [] : null;
    }
}
