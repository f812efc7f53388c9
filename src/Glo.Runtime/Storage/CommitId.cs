using System.Buffers.Binary;
using Glo.Common;
using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>
/// Names a commit by its run's salt and its number, since the number of a lost commit is given again. Recovery notes how
/// far the run came, and that answers whether the commit took place.
/// </summary>
internal readonly record struct CommitId(ulong Salt, long Commit)
{
    private byte[] RunKey => [(byte)'r', .. ToGuid().ToByteArray().AsSpan(0, sizeof(ulong))];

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

    /// <summary>A run that was resumed on a full disk has its note already. The commits after that have receipts.</summary>
    public void NoteAsLastOfItsRun(Draft draft)
    {
        if (!draft.ToState()[TableId.Store].Reader.Find(RunKey).Exists)
        {
            WriteNote(draft.Edit(TableId.Store));
        }
    }

    public void WriteNote(TreeWriter table) => table.Put(RunKey, ToGuid().ToByteArray());

    /// <summary>The commit that a state notes as the last of this one's run.</summary>
    public CommitId LastOfItsRunIn(StoreState state) => From(new Guid(state[TableId.Store].Reader.Find(RunKey).Value));

    public bool WasRecovered(Row lastOfRun) => lastOfRun.Exists && Commit <= From(new Guid(lastOfRun.Value)).Commit;

    public void AddProbe(Probes probes)
    {
        probes.Key.WriteRaw(RunKey);
        probes.Add(TableId.Store);
    }
}
