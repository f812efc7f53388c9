using System.Runtime.InteropServices;
using Glo.Model;

namespace Glo.Engine;

/// <summary>Copies of the records that a query's paths lead to. Those that a batch lacks are fetched together.</summary>
internal sealed class RecordCache(RecordTables records, int memory)
{
    private const int BytesPerEntry = 48;

    private readonly Dictionary<ObjId, Encoded> _members = [];
    private readonly List<ObjId> _missing = [];
    private readonly List<StoredRecord> _found = [];
    private Arena _arena = new();

    /// <summary>Gives the members of each object, and the default value for null or an object that is not there.</summary>
    public async ValueTask ReadAsync(Column<ObjId> ids, Encoded[] into, Call call)
    {
        if (_arena.Bytes + ((long)_members.Count * BytesPerEntry) > memory)
        {
            _members.Clear();
            _arena = new Arena();
        }

        if (TryRead(ids, into))
        {
            return;
        }

        try
        {
            await records.LoadAsync(_missing, _found, call).ConfigureAwait(false);
            for (int i = 0; i < _missing.Count; i++)
            {
                _members[_missing[i]] = _found[i].Exists ? _arena.Copy(_found[i].Members.Span) : default;
            }
        }
        catch
        {
            _members.Clear();
            throw;
        }
        finally
        {
            _missing.Clear();
            _found.Clear();
        }

        TryRead(ids, into);
    }

    private bool TryRead(Column<ObjId> ids, Encoded[] into)
    {
        var values = ids.Values;
        for (int i = 0; i < values.Length; i++)
        {
            bool isKnown = true;
            into[i] = ids.IsNull(i) ? default : CollectionsMarshal.GetValueRefOrAddDefault(_members, values[i], out isKnown);
            if (!isKnown)
            {
                _missing.Add(values[i]);
            }
        }

        return _missing.Count == 0;
    }
}
