using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>Edits the stored entries of lazy collections and their indexes. A bool result says whether any changed.</summary>
internal sealed class LazyCollectionEditor(Transaction transaction, ReferenceChanges references)
{
    private readonly ByteWriter _key = new(32);
    private readonly ByteWriter _value = new(32);

    private RecordTables Records => transaction.Records;

    /// <summary>If reads are round trips, prefetches what the edits of the writes will look up one by one.</summary>
    public ValueTask ReadAheadAsync(List<RecordWrite> writes, Call call) =>
        Records.Tables.IsRemote ? ReadEditsAheadAsync(writes.FindAll(write => write.Edits is not null), call) : default;

    public async ValueTask<bool> AppendAsync(MemberSchema member, ObjId owner, ReadOnlyMemory<ObjId> targets, Call call)
    {
        var last = await Records.ReadEntriesAsync(member, owner, new ScanWindow(1, Descending: true), call).ConfigureAwait(false);
        long first = last.Count == 0 ? 0 : last[0].Slot + 1, slot = first;
        for (int i = 0; i < targets.Length; i++)
        {
            var target = targets.Span[i];
            var link = await Records.FindLinkAsync(new Link(owner, member, target), call).ConfigureAwait(false);
            if (!link.Exists || member.Type.Kind == TypeKind.LazyList)
            {
                Add(member, owner, new LazyEntry(slot++, target), link);
            }
        }

        return slot > first;
    }

    /// <summary>Keeps the stored entries that start the new sequence in order, so that removing some writes only those.</summary>
    public async ValueTask<bool> ReplaceAsync(MemberSchema member, ObjId owner, ReadOnlyMemory<ObjId> targets, Call call)
    {
        bool hasRemoved = false;
        var entries = await Records.ReadEntriesAsync(member, owner, ScanWindow.All, call).ConfigureAwait(false);
        await Records.ReadAheadAsync(entries.Select(entry => new Link(owner, member, entry.Target)), call).ConfigureAwait(false);
        foreach (var entry in entries)
        {
            if (!targets.IsEmpty && targets.Span[0] == entry.Target)
            {
                targets = targets[1..];
                continue;
            }

            var link = await Records.FindLinkAsync(new Link(owner, member, entry.Target), call).ConfigureAwait(false);
            Remove(member, owner, [entry], link);
            hasRemoved = true;
        }

        return (!targets.IsEmpty && await AppendAsync(member, owner, targets, call).ConfigureAwait(false)) || hasRemoved;
    }

    public async ValueTask RemoveAllAsync(Link reference, Call call)
    {
        var (owner, member, target) = reference;
        var link = await Records.FindLinkAsync(reference, call).ConfigureAwait(false);
        var (_, first, last) = Occurrences.Read(link);
        List<Row> rows = [];
        var slots = new KeyRange(EntryKey(owner, first).ToArray(), EntryKey(owner, last + 1).ToArray());
        await Records.Tables.ScanAsync(member.EntriesTable, slots, ScanWindow.All, rows, call).ConfigureAwait(false);
        Remove(member, owner, [.. rows.Select(LazyEntry.Read).Where(entry => entry.Target == target)], link);
    }

    private async ValueTask ReadEditsAheadAsync(List<RecordWrite> writes, Call call)
    {
        var links =
            from write in writes
            from edit in write.Edits!
            from target in edit.Targets
            select new Link(write.Id, Records.MemberOf(new LazyMember(write.Id, edit.Ordinal)), target);
        await Records.ReadAheadAsync(writes.Select(write => write.Id), call).ConfigureAwait(false);
        await Records.ReadAheadAsync(links, call).ConfigureAwait(false);
    }

    private void Add(MemberSchema member, ObjId owner, LazyEntry entry, Row link)
    {
        _value.Clear();
        _value.WriteReference(entry.Target);
        transaction.Overlay.Insert(member.EntriesTable, EntryKey(owner, entry.Slot), _value.Written);

        _value.Clear();
        Occurrences.Read(link).With(entry.Slot).Write(_value);
        if (link.Exists)
        {
            transaction.Overlay.Update(member.ReferenceIndex!.Table, link.Key, _value.Written);
            return;
        }

        _key.Clear();
        _key.WriteIdKey(entry.Target);
        _key.WriteIdSuffix(owner);
        transaction.Overlay.Insert(member.ReferenceIndex!.Table, _key.Written, _value.Written);
        references.Added(member, owner, entry.Target, member.IsDependent);
    }

    /// <summary>Removes entries that all have the link's target.</summary>
    private void Remove(MemberSchema member, ObjId owner, List<LazyEntry> entries, Row link)
    {
        entries.ForEach(entry => transaction.Overlay.Delete(member.EntriesTable, EntryKey(owner, entry.Slot)));
        var occurrences = Occurrences.Read(link);
        if (occurrences.Count > entries.Count)
        {
            _value.Clear();
            (occurrences with { Count = occurrences.Count - entries.Count }).Write(_value);
            transaction.Overlay.Update(member.ReferenceIndex!.Table, link.Key, _value.Written);
        }
        else if (entries is [var entry, ..])
        {
            transaction.Overlay.Delete(member.ReferenceIndex!.Table, link.Key);
            references.Removed(entry.Target, member.IsDependent);
        }
    }

    private ReadOnlySpan<byte> EntryKey(ObjId owner, long slot)
    {
        _key.Clear();
        _key.WriteIdKey(owner);
        _key.WriteCounterKey(slot);
        return _key.Written;
    }
}
