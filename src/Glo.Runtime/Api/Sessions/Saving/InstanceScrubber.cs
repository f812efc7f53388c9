using Glo.Common;
using Glo.Infrastructure;
using Glo.Model;

namespace Glo.Api;

/// <summary>
/// Does to a loaded instance what <see cref="DeleteRule.SetNull"/> did to its record, and keeps its unsaved edits.
/// </summary>
internal static class InstanceScrubber
{
    public static void Follow(SessionCore session, Revision before, StoredRecord after, IReadOnlySet<ObjId> deleted)
    {
        if (session.Map.Find(after.Id) is not { } instance || instance.State.Revision != before
            || session.ChangeDetector.Look(instance) is not { } snapshot)
        {
            return;
        }

        var type = session.Classes.Of(after.Id).Schema;
        byte[] scrubbed = new ReferenceScrubber(deleted).Scrub(snapshot.Members, type).ToArray();
        if (!scrubbed.SequenceEqual(snapshot.Members))
        {
            Assign(session, instance, snapshot, scrubbed, snapshot.UnchangedIn(scrubbed, type));
            session.Journal.OnUndo(() => GiveBack(session, instance, snapshot, scrubbed));
        }

        foreach (var (entries, member) in snapshot.Collections.Zip(type.LazyCollections))
        {
            if (entries is not null && member.OnDelete == DeleteRule.SetNull)
            {
                session.Journal.OnUndo(entries.Forget(deleted));
            }
        }

        ulong loaded = instance.State.Fingerprint;
        bool staysInexact = Fingerprint.IsInexact(loaded) && Fingerprint.Matches(loaded, snapshot.Members);
        ulong fingerprint = staysInexact ? Fingerprint.OfInexact(scrubbed) : Fingerprint.Of(after.Members.Span);
        session.Journal.SetState(instance, new ObjState(session.Identity, after.Id, after.Revision, fingerprint));
    }

    /// <summary>Restores each member that lost a reference, unless the program has changed it since.</summary>
    private static void GiveBack(SessionCore session, IPersistent instance, ChangeSnapshot original, byte[] scrubbed)
    {
        if (session.ChangeDetector.Look(instance) is not { } now)
        {
            return;
        }

        var type = session.Classes.Of(instance.GetType()).Schema;
        var values = now.UnchangedIn(now.Members, type);
        foreach (var (was, became, present) in ChangeSnapshot.Split(original.Members, type)
            .Zip(ChangeSnapshot.Split(scrubbed, type), ChangeSnapshot.Split(now.Members, type)))
        {
            if (!original.Members.AsSpan(was).SequenceEqual(scrubbed.AsSpan(became))
                && now.Members.AsSpan(present).SequenceEqual(scrubbed.AsSpan(became)))
            {
                values[present.Start.Value] = values[present.Start.Value] with { Value = original.Values[was.Start.Value] };
            }
        }

        Assign(session, instance, now, now.Members, values);
    }

    private static void Assign(
        SessionCore session, IPersistent instance, ChangeSnapshot snapshot, byte[] members, Dictionary<int, KeptValue> values)
    {
        var reader = new RecordReader(members, instance.State.Id, snapshot) { Kept = values };
        instance.Mapping.Read(instance, ref reader);
        session.Rehasher.NoteNewMembers(instance.State.Id);
        session.AfterCall(PropertyChanges.Since(session, instance, snapshot));
    }
}
