namespace Glo;

/// <summary>The history of a stored object, as of the state that an instance has.</summary>
public sealed record ObjInfo
{
    internal ObjInfo(long version, DateTimeOffset createdAt, DateTimeOffset changedAt) =>
        (Version, CreatedAt, ChangedAt) = (version, createdAt, changedAt);

    /// <summary>1 after the first store, and one more after each that changed something.</summary>
    public long Version { get; }

    /// <summary>When the object was first stored, in UTC.</summary>
    public DateTimeOffset CreatedAt { get; }

    /// <summary>When this version was stored, in UTC.</summary>
    public DateTimeOffset ChangedAt { get; }
}
