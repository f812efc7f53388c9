namespace Glo.Api;

/// <summary>The way back from a lazy reference to the session that loaded its owner.</summary>
internal interface ILazyLoader : IBlobReader
{
    /// <summary>The objects with these ids, with null for one that is gone.</summary>
    ValueTask<object?[]> LoadAsync(ObjId[] ids, Call call);

    /// <summary>The same for one object.</summary>
    ValueTask<object?> LoadAsync(ObjId id, Call call);

    /// <summary>The ids of the entries. The action runs if a rollback may have made them wrong.</summary>
    ValueTask<IReadOnlyList<ObjId>> ReadEntriesAsync(LazyMember member, Action onRollback, Call call);

    /// <summary>The same for several collections, with null for one that is no longer stored.</summary>
    ValueTask<List<IReadOnlyList<ObjId>?>> ReadEntriesAsync(List<LazyMember> members, Action onRollback, Call call);

    /// <summary>Counts the entries, or with a target that is not empty, those that refer to it.</summary>
    ValueTask<long> CountEntriesAsync(LazyMember member, ObjId target, Call call);
}
