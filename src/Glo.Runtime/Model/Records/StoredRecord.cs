namespace Glo.Model;

/// <summary>An object as the database has it, with its members in the layout of the current schema.</summary>
internal readonly record struct StoredRecord(ObjId Id, Revision Revision, long CreatedTicks, ReadOnlyMemory<byte> Members)
{
    /// <summary>False for the default value, which stands for an object that is not there.</summary>
    public bool Exists => Revision.IsStored;

    /// <summary>In a query's result, the key that orders it, unless that is its id.</summary>
    public ReadOnlyMemory<byte> OrderKey { get; init; }
}
