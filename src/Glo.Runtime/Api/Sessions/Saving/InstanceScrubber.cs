using Glo.Infrastructure;
using Glo.Model;

namespace Glo.Api;

/// <summary>
/// Does to a loaded instance what <see cref="DeleteRule.SetNull"/> did to its record, and keeps its unsaved edits.
/// </summary>
internal sealed class InstanceScrubber(
    SharedDatabase database, CallGate gate, IdentityMap map, Journal journal, ChangeDetector detector, Rehasher rehasher)
{
    public void Follow(Revision before, StoredRecord after, IReadOnlySet<ObjId> deleted)
    {
        if (map.Find(after.Id) is not { } instance || instance.State.Revision != before
            || detector.TakeSnapshot(instance) is not { } snapshot)
        {
            return;
        }

        var type = database.Classes.Of(after.Id).Schema;
        byte[] scrubbed = new ReferenceScrubber(deleted).Scrub(snapshot.Members, type).ToArray();
        if (!scrubbed.SequenceEqual(snapshot.Members))
        {
            Assign(instance, snapshot, scrubbed, snapshot.UnchangedIn(scrubbed, type));
            journal.OnUndo(() => GiveBack(instance, snapshot, scrubbed));
        }

        foreach (var (entries, member) in snapshot.Collections.Zip(type.LazyCollections))
        {
            if (entries is not null && member.OnDelete == DeleteRule.SetNull)
            {
                journal.OnUndo(entries.Forget(deleted));
            }
        }

        ulong loaded = instance.State.Fingerprint;
        bool staysInexact = Fingerprint.IsInexact(loaded) && Fingerprint.Matches(loaded, snapshot.Members);
        ulong fingerprint = staysInexact ? Fingerprint.OfInexact(scrubbed) : Fingerprint.Of(after.Members.Span);
        journal.SetState(instance, new ObjState(database.Identity, after.Id, after.Revision, fingerprint));
    }

    /// <summary>Restores each member that lost a reference, unless the program has changed it since.</summary>
    private void GiveBack(IPersistent instance, ChangeSnapshot original, byte[] scrubbed)
    {
        if (detector.TakeSnapshot(instance) is not { } now)
        {
            return;
        }

        var type = database.Classes.Of(instance.GetType()).Schema;
        var values = now.UnchangedIn(now.Members, type);
        foreach (var (was, became, present) in ChangeSnapshot.Split(original.Members, type)
            .Zip(ChangeSnapshot.Split(scrubbed, type), ChangeSnapshot.Split(now.Members, type)))
        {
            if (!original.Members.AsSpan(was).SequenceEqual(scrubbed.AsSpan(became))
                && now.Members.AsSpan(present).SequenceEqual(scrubbed.AsSpan(became)))
            {
                int start = present.Start.Value;
                values[start] = values[start] with { Value = original.Values[was.Start.Value].Value };
            }
        }

        Assign(instance, now, now.Members, values);
    }

    private void Assign(IPersistent instance, ChangeSnapshot snapshot, byte[] members, Dictionary<int, KeptValue> values)
    {
        var reader = new RecordReader(members, instance.State.Id, snapshot) { Kept = values };
        instance.Mapping.Read(instance, ref reader);
        map.NoteReplaced(instance.State.Id, snapshot, values);
        rehasher.NoteNewMembers(instance.State.Id);
        gate.AfterCall(PropertyChanges.Since(database.Classes, detector, instance, snapshot));
    }
}
