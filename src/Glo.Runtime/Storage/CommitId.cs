using System.Buffers.Binary;

namespace Glo.Storage;

/// <summary>
/// Identifies a commit by its number and the salt of its run, from one open to the next, because the number of a lost commit is
/// used again. Recovery records the last commit of the run, which tells whether this one took place.
/// </summary>
internal readonly record struct CommitId(ulong Salt, long Commit)
{
    public byte[] RunKey => [(byte)'r', .. ToGuid().ToByteArray().AsSpan(0, sizeof(ulong))];

    public static CommitId From(Guid id)
    {
        byte[] bytes = id.ToByteArray();
        return new CommitId(
            BinaryPrimitives.ReadUInt64LittleEndian(bytes), BinaryPrimitives.ReadInt64LittleEndian(bytes.AsSpan(8)));
    }

    public Guid ToGuid()
    {
        Span<byte> bytes = stackalloc byte[16];
        BinaryPrimitives.WriteUInt64LittleEndian(bytes, Salt);
        BinaryPrimitives.WriteInt64LittleEndian(bytes[8..], Commit);
        return new Guid(bytes);
    }

    /// <summary>A run that was resumed on a full disk is recorded already. Its later commits have receipts.</summary>
    public void RecordAsLastOfRun(Draft draft)
    {
        if (!draft.ToState()[TableId.Store].Reader.Find(RunKey).Exists)
        {
            WriteAsLastOfRun(draft.Edit(TableId.Store));
        }
    }

    public void WriteAsLastOfRun(TreeWriter table) => table.Put(RunKey, ToGuid().ToByteArray());

    public CommitId LastOfRunIn(StoreState state) => From(new Guid(state[TableId.Store].Reader.Find(RunKey).Value));

    public bool WasRecovered(Row lastOfRun) => lastOfRun.Exists && Commit <= From(new Guid(lastOfRun.Value)).Commit;
}
