using System.ComponentModel;

namespace Glo.Infrastructure;

/// <summary>
/// The hidden value that ties an instance to a stored object. All values are equal, so that it takes no part in the
/// equality of a record.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct ObjState
{
    internal ObjState(DatabaseIdentity database, ObjId id, Revision revision, ulong fingerprint)
    {
        Database = database;
        Id = id;
        Revision = revision;
        Fingerprint = fingerprint;
    }

    /// <summary>The object's id, which is empty until it is stored or given one.</summary>
    public ObjId Id { get; }

    internal DatabaseIdentity? Database { get; }

    /// <summary>The stored state that the instance was last read from or written to.</summary>
    internal Revision Revision { get; }

    /// <summary>The hash of that state's members. An instance whose members hash otherwise has unsaved edits.</summary>
    internal ulong Fingerprint { get; }

    /// <summary>Always true.</summary>
    public bool Equals(ObjState other) => true;

    /// <summary>Always 0.</summary>
    public override int GetHashCode() => 0;
}
