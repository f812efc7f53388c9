using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Glo.Model;

namespace Glo.Engine;

/// <summary>The objects of a query, whose records are at hand. Its one variable is the object.</summary>
internal sealed class RecordFrame() : Frame([], [])
{
    private Encoded[] _members = [];
    private List<StoredRecord>? _records;
    private List<Row>? _rows;
    private RecordFormat? _format;
    private int _classId, _count;

    /// <summary>Where the member that was last found in all records lies in each, and its position among the members.</summary>
    private int[] _found = [];
    private int _foundPosition;

    public int Scope { get; set; }

    /// <summary>The members of each record.</summary>
    public Encoded[] Members => _members;

    public Batch Take(List<StoredRecord> records)
    {
        _records = records;
        var members = Room(records.Count);
        for (int i = 0; i < members.Length; i++)
        {
            members[i] = Encoded.Of(records[i].Members);
        }

        return new Batch(this, SelectionVector.All(records.Count));
    }

    /// <summary>Takes the rows of a class's table, and decodes no more of each than where its members start.</summary>
    [MethodImpl(HotLoop.Options)]
    public Batch Take(List<Row> rows, int classId, RecordFormat format)
    {
        (_records, _rows, _classId, _format) = (null, rows, classId, format);
        var members = Room(rows.Count);
        var all = CollectionsMarshal.AsSpan(rows);
        int layout = format.Layout < 0x80 ? format.Layout : -1;
        for (int i = 0; i < members.Length; i++)
        {
            i = SkipHeaders(all, layout, members, _found, i);
            if (i < members.Length)
            {
                members[i] = Encoded.Of(RecordAt(i).Members);
                _found[i] = members[i].Start;
            }
        }

        _foundPosition = 0;
        return new Batch(this, SelectionVector.All(rows.Count));
    }

    /// <summary>Finds a member that all records have. It goes on from an earlier member if it can.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Find(MemberSchema member, ReadOnlySpan<int> rows, Span<int> at)
    {
        bool isAll = rows.SequenceEqual(SelectionVector.All(_count).Span);
        if (_foundPosition > member.Position)
        {
            MemberOffsets.Find(member, _members, rows, at);
        }
        else
        {
            Resume(rows, at, isAll);
            MemberOffsets.Advance(member, _foundPosition, _members, rows, at);
        }

        if (isAll)
        {
            at.CopyTo(_found);
            _foundPosition = member.Position;
        }
    }

    public ObjId IdAt(int row) => _records?[row].Id ?? IdKeys.IdOfRow(_classId, _rows![row].Key);

    public StoredRecord RecordAt(int row) => _records?[row] ?? _format!.Read(IdAt(row), _rows![row]);

    public override void Read(int scope, ReadOnlySpan<int> rows, Column into)
    {
        into.Reset(rows.Length);
        var ids = ((Column<ObjId>)into).Values;
        for (int i = 0; i < ids.Length; i++)
        {
            ids[i] = IdAt(rows[i]);
        }
    }

    protected override bool Has(int scope) => scope == Scope;

    /// <summary>
    /// Passes the header that <see cref="RecordFormat"/> describes, from a row on. Returns the first row that has another layout,
    /// or that is too near the end of its buffer.
    /// </summary>
    [MethodImpl(HotLoop.Options)]
    private static int SkipHeaders(ReadOnlySpan<Row> rows, int layout, Span<Encoded> members, Span<int> starts, int i)
    {
        for (; i < rows.Length; i++)
        {
            byte[] bytes = rows[i].Buffer;
            int at = rows[i].ValueStart, end = at + rows[i].ValueLength;
            ulong version = WordReads.EndsAt(bytes, at + 1);
            int changedAt = at + 1 + WordReads.LengthTo(version) + sizeof(long);
            ulong changed = WordReads.EndsAt(bytes, changedAt);
            int start = changedAt + WordReads.LengthTo(changed);
            if (version == 0 || changed == 0 || start > end || bytes[at] != layout)
            {
                break;
            }

            starts[i] = start;
            members[i] = new Encoded(bytes, start, end - start);
        }

        return i;
    }

    [MethodImpl(HotLoop.Options)]
    private void Resume(ReadOnlySpan<int> rows, Span<int> at, bool isAll)
    {
        int[] found = _found;
        if (isAll)
        {
            found.AsSpan(0, at.Length).CopyTo(at);
            return;
        }

        for (int i = 0; i < at.Length; i++)
        {
            at[i] = found[rows[i]];
        }
    }

    private Span<Encoded> Room(int count)
    {
        if (_members.Length < count)
        {
            (_members, _found) = (new Encoded[count], new int[count]);
        }

        (_count, _foundPosition) = (count, int.MaxValue);
        return _members.AsSpan(0, count);
    }
}
