namespace Glo.Api;

/// <summary>An <see cref="OnDemandList{T}"/> or <see cref="OnDemandSet{T}"/> of any class.</summary>
internal interface ILazyCollection
{
    LazyEntries Entries { get; }
}

/// <summary>
/// The contents of a lazy list or set, and what has changed since they were stored. Appending reads nothing. Any other edit
/// first reads the ids of all entries, and the next store hands over the whole sequence.
/// </summary>
internal sealed class LazyEntries
{
    /// <summary>The appended entries that rollbacks have given back, the earliest last. They are joined when needed.</summary>
    private List<List<(ObjId Id, LazySlot Slot)>>? _givenBack;

    private SaveState _saved;
    private List<LazySlot>? _all;

    public LazyEntries()
    {
        _all = [];
        _saved = new SaveState(null, default, IsRewritten: true, []);
    }

    public LazyEntries(ILazyLoader loader, LazyMember member) => _saved = new SaveState(loader, member, IsRewritten: false, []);

    public SaveState Saved => Joined()._saved;

    public bool HasEdits => Saved.IsRewritten || Saved.Appended.Count > 0;

    public bool AreIdsLoaded => _all is not null;

    /// <summary>All entries if their ids are loaded, else those that were appended.</summary>
    public IReadOnlyList<LazySlot> InMemory => Joined()._all ?? _saved.Appended;

    /// <summary>Changes whenever <see cref="InMemory"/> changes otherwise than by growing at its end.</summary>
    public int Generation { get; private set; }

    /// <summary>Counts what the program has done to the collection.</summary>
    public int Edits { get; private set; }

    /// <summary>Entries whose ids have to be read again. Their targets may have edits, and so are kept alive.</summary>
    private List<List<LazySlot>>? Outdated { get; set; }

    public void Append(object target)
    {
        Edits++;
        Joined()._all?.Add(new LazySlot(target));
        if (!_saved.IsRewritten)
        {
            _saved.Appended.Add(new LazySlot(target));
        }
    }

    public void Clear()
    {
        Joined()._all = [];
        Rewrite();
    }

    /// <summary>Gives all entries, for an edit other than appending.</summary>
    public List<LazySlot> Rewrite()
    {
        var all = Call.Result(LoadIdsAsync(Call.Blocking));
        Edits++;
        Generation++;
        _saved = _saved with { IsRewritten = true, Appended = [] };
        return all;
    }

    public async ValueTask<int> CountAsync(Call call) => _all?.Count ?? checked(
        (int)await Saved.Loader!.CountEntriesAsync(Saved.Member, default, call).ConfigureAwait(false) + Saved.Appended.Count);

    /// <summary>Whether the object is among the stored entries that are not in <see cref="InMemory"/>.</summary>
    public async ValueTask<bool> IsAmongUnloadedAsync(ObjId id, Call call) =>
        _all is null && !id.IsEmpty && await Saved.Loader!.CountEntriesAsync(Saved.Member, id, call).ConfigureAwait(false) > 0;

    public async ValueTask<List<LazySlot>> LoadIdsAsync(Call call) =>
        Joined()._all ?? SetStoredIds(await Saved.Loader!.ReadEntriesAsync(Saved.Member, DropIds, call).ConfigureAwait(false));

    /// <summary>Reads the ids of many collections of one session at once.</summary>
    public static async ValueTask LoadIdsAsync(ILazyLoader loader, List<LazyEntries> all, Call call)
    {
        var members = all.ConvertAll(entries => entries.Saved.Member);
        var lists = await loader.ReadEntriesAsync(members, () => all.ForEach(entries => entries.DropIds()), call)
            .ConfigureAwait(false);
        foreach (var (entries, ids) in all.Zip(lists))
        {
            if (ids is not null && !entries.AreIdsLoaded)
            {
                entries.SetStoredIds(ids);
            }
        }
    }

    /// <summary>Gives the entries that have only an id their targets, where those are known.</summary>
    public void SetTargets(Func<ObjId, object?> find)
    {
        for (int i = 0; i < Joined()._all?.Count; i++)
        {
            _all![i] = _all[i].Target is null && find(_all[i].Id) is { } target ? new LazySlot(target) : _all[i];
        }
    }

    public List<LazySlot> SetStoredIds(IReadOnlyList<ObjId> ids)
    {
        var known = (Outdated ?? []).SelectMany(slots => slots).Where(slot => slot.Target is not null).DistinctBy(slot => slot.Id)
            .ToDictionary(slot => slot.Id);
        Outdated = null;
        Generation++;
        _all = [.. ids.Select(id => known.GetValueOrDefault(id, new LazySlot(id))), .. Saved.Appended];
        return _all;
    }

    /// <summary>Notes that the database now has the entries, and returns what takes that back.</summary>
    public Action MarkSaved(ILazyLoader loader, LazyMember member)
    {
        var before = Saved;
        if (_all is null)
        {
            Generation++;
        }

        _saved = new SaveState(loader, member, IsRewritten: false, []);
        return () =>
        {
            Generation++;
            (_givenBack ??= []).Add(before.Appended.ConvertAll(slot => (slot.Id, slot)));
            _saved = before with { IsRewritten = before.IsRewritten || _saved.IsRewritten, Appended = _saved.Appended };
        };
    }

    /// <summary>Lets the entries load through another session.</summary>
    public void Rebind(ILazyLoader loader) => _saved = Saved with { Loader = loader };

    /// <summary>Follows a delete that dropped entries from the stored collection, and returns what takes that back.</summary>
    public Action Forget(IReadOnlySet<ObjId> deleted)
    {
        var (before, all, edits) = (Saved, _all, Edits);
        _saved = before with { Appended = before.Appended.FindAll(slot => !deleted.Contains(slot.Id)) };
        _all = before.IsRewritten ? all!.FindAll(slot => !deleted.Contains(slot.Id)) : all;
        int kept = _saved.Appended.Count;
        DropIds();
        return () =>
        {
            // A sequence that the program has rewritten since stays as it is.
            if (Edits == edits || !Saved.IsRewritten)
            {
                var added = Saved.Appended.Skip(kept).ToList();
                _saved = before with { Appended = [.. before.Appended, .. added] };
                _all = all;
                _all?.AddRange(added);
                Generation++;
            }
        };
    }

    /// <summary>The stored ids have changed. They are read again, unless the program has rewritten the sequence.</summary>
    private void DropIds()
    {
        Generation++;
        if (_all is not null && !_saved.IsRewritten)
        {
            (Outdated ??= []).Add(_all);
            _all = null;
        }
    }

    private LazyEntries Joined()
    {
        if (_givenBack is not null)
        {
            // Ids that were read in the transaction name objects that its rollback has made new again.
            var back = Enumerable.Reverse(_givenBack).SelectMany(entries => entries).ToList();
            var instances = back.DistinctBy(entry => entry.Id).ToDictionary(entry => entry.Id, entry => entry.Slot);
            _all = _all?.ConvertAll(slot => slot.Target is null ? instances.GetValueOrDefault(slot.Id, slot) : slot);
            List<LazySlot> appended = _saved.IsRewritten ? [] : [.. back.Select(entry => entry.Slot), .. _saved.Appended];
            _saved = _saved with { Appended = appended };
            _givenBack = null;
        }

        return this;
    }

    /// <summary>Where the entries are stored, if anywhere, and how they differ from what is there.</summary>
    internal readonly record struct SaveState(ILazyLoader? Loader, LazyMember Member, bool IsRewritten, List<LazySlot> Appended);
}
