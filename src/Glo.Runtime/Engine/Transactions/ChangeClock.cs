namespace Glo.Engine;

/// <summary>Timestamps changes. No time repeats after a rollback, so no later revision equals one that was undone.</summary>
internal sealed class ChangeClock(TimeProvider time)
{
    private long _earliest;

    public long Now => Math.Max(time.GetUtcNow().UtcTicks, Volatile.Read(ref _earliest));

    public void NoteRollback() => Volatile.Write(ref _earliest, Now + 1);
}
