namespace Glo.Api;

/// <summary>What a session's reads have to know of its transaction. Only <see cref="TransactionStack"/> changes it.</summary>
internal sealed class TransactionState
{
    public List<GloTransaction> Levels { get; } = [];

    /// <summary>The objects that the transaction changed otherwise than through the session's own instance of them.</summary>
    public HashSet<ObjId> Superseded { get; } = [];

    /// <summary>Changes whenever the session changes what it sees.</summary>
    public int WriteCount { get; set; }

    public bool IsOpen => Levels.Count > 0;

    /// <summary>Whether a read may bring a loaded object up to date. In a transaction only its own changes may.</summary>
    public bool MayUpdate(ObjId id) => !IsOpen || Superseded.Contains(id);
}
