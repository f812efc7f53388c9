using Glo.Model;

namespace Glo.UpperSeam;

/// <summary>The records of one store. A session reuses it.</summary>
internal sealed class WriteBatch
{
    public List<RecordWrite> Writes { get; } = [];

    /// <summary>Objects that the user asked to store and that have no edits. They must still exist.</summary>
    public List<ObjId> Unchanged { get; } = [];

    /// <summary>The blobs that the records hold and the database does not have yet.</summary>
    public List<IBlobContent> Blobs { get; } = [];

    /// <summary>Whether the batch comes from another process. The engine then verifies that its new ids are unused.</summary>
    public bool IsFromClient { get; init; }

    /// <summary>The result: the revision of each write.</summary>
    public List<Revision> Revisions { get; } = [];

    public void Clear()
    {
        Writes.Truncate(0);
        Unchanged.Truncate(0);
        Blobs.Truncate(0);
        Revisions.Truncate(0);
    }
}

/// <summary>An object to insert or update.</summary>
/// <param name="Id">The object.</param>
/// <param name="Expected">The revision that the edit started from, or none for an insert.</param>
/// <param name="Members">The members, in the layout of the current schema.</param>
/// <param name="IsFreshId">Whether the id was given during this call, so that no one else can know it.</param>
/// <param name="Edits">The changes to its lazy collections, if any.</param>
internal readonly record struct RecordWrite(
    ObjId Id, Revision Expected, ReadOnlyMemory<byte> Members, bool IsFreshId, List<EntriesEdit>? Edits)
{
    /// <summary>When the object was first stored. Only an <see cref="IRestore"/> takes this.</summary>
    public long CreatedTicks { get; init; }
}

/// <summary>Entries to append to a lazy collection, or to replace all of its entries.</summary>
internal sealed record EntriesEdit(int Ordinal, bool Replaces, ObjId[] Targets);

/// <summary>An object to delete, with the revision that it must be at, if any.</summary>
internal readonly record struct DeleteTarget(ObjId Id, Revision Expected);

/// <summary>What a call did beyond what it was asked. Any call that commits can delete orphans.</summary>
internal sealed class WriteEffects
{
    /// <summary>The number of the commit that it made, if any.</summary>
    public long? Commit { get; set; }

    public long DeletedCount { get; set; }

    /// <summary>The objects that it deleted, with dependents and cascades. An earlier server gives only the count.</summary>
    public List<ObjId> Deleted { get; } = [];

    /// <summary>The objects that a <see cref="BulkChange"/> applied to.</summary>
    public List<ObjId> Matched { get; } = [];

    /// <summary>The deleted objects to which references were set to null.</summary>
    public HashSet<ObjId> DroppedTargets { get; private set; } = [];

    /// <summary>The objects that held those references, each with the revision that it had before.</summary>
    public List<(Revision Before, StoredRecord After)> Changed { get; } = [];

    public void Clear()
    {
        Commit = null;
        DeletedCount = 0;
        DroppedTargets = DroppedTargets.Count == 0 ? DroppedTargets : [];
        Deleted.Truncate(0);
        Matched.Truncate(0);
        Changed.Truncate(0);
    }
}
