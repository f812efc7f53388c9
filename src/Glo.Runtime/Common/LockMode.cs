namespace Glo;

/// <summary>What a lock assures its holder of, and what it denies to other sessions.</summary>
public enum LockMode
{
    /// <summary>The holder can read. Others may not delete.</summary>
    ReadVsDelete,

    /// <summary>The holder can read. Others may not write or delete.</summary>
    ReadVsWrite,

    /// <summary>The holder can read and write. Others may not write or delete.</summary>
    WriteVsWrite,

    /// <summary>The holder can read, write and delete. Others may not write or delete.</summary>
    DeleteVsWrite,

    /// <summary>The holder can read, write and delete. Others may do none of these.</summary>
    Exclusive,
}
