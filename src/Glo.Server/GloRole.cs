namespace Glo;

/// <summary>What a token may do with a database. Each role includes the one before it.</summary>
public enum GloRole
{
    /// <summary>Nothing. It does not even learn that the database is there.</summary>
    None,

    /// <summary>Load, query, watch and take snapshots.</summary>
    Read,

    /// <summary>Also store, delete and lock.</summary>
    Write,

    /// <summary>Also create it, change its schema, import into it, check, compact and back it up.</summary>
    Admin,
}
