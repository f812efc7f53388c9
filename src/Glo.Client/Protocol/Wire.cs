using System.Diagnostics.CodeAnalysis;
using Glo.Model;
using Glo.UpperSeam;
using Google.Protobuf;
using Google.Protobuf.Collections;

namespace Glo.Protocol;

/// <summary>Turns the values of the upper seam into messages and back. Bytes are shared, not copied.</summary>
internal static class Wire
{
    public static Rpc.Nothing Nothing { get; } = new();

    public static GloException Invalid(string finding) =>
        new($"The request was refused, because {finding}. Nothing was changed. The program that sent it has a bug.");

    public static void Require([DoesNotReturnIf(false)] bool isValid, string finding)
    {
        if (!isValid)
        {
            throw Invalid(finding);
        }
    }

    public static ByteString Wrap(ReadOnlyMemory<byte> bytes) => UnsafeByteOperations.UnsafeWrap(bytes);

    public static ByteString ToBytes(this Guid id) => Wrap(id.ToByteArray(bigEndian: true));

    public static Guid ToGuid(this ByteString bytes) =>
        bytes.Length == 16 ? new Guid(bytes.Span, bigEndian: true) : throw Invalid("a UUID is not 16 bytes long");

    /// <summary>The id of the commit that a request makes. With the number 0 it names the session.</summary>
    public static Guid CommitIdOf(Guid session, uint request)
    {
        Span<byte> bytes = stackalloc byte[16];
        session.TryWriteBytes(bytes);
        System.Buffers.Binary.BinaryPrimitives.WriteUInt32BigEndian(bytes[12..], request);
        return new Guid(bytes);
    }

    public static T Defined<T>(T value)
        where T : struct, Enum => Enum.IsDefined(value) ? value : throw Invalid($"{value} is no {typeof(T).Name}");

    public static Rpc.Ids ToMessage(this IEnumerable<ObjId> ids) => new() { Ids_ = { ids.Select(id => id.Bits) } };

    public static List<ObjId> ToIds(this RepeatedField<ulong> ids) => [.. ids.Select(bits => new ObjId(bits))];

    public static Rpc.Record ToMessage(this in StoredRecord record, bool withOrderKey = false) => new()
    {
        Id = record.Id.Bits,
        Version = record.Revision.Version,
        Changed = record.Revision.ChangedTicks,
        Created = record.CreatedTicks,
        Members = Wrap(record.Members),
        OrderKey = withOrderKey ? Wrap(record.OrderKey) : ByteString.Empty,
    };

    public static StoredRecord ToRecord(this Rpc.Record record) =>
        new(new ObjId(record.Id), new Revision(record.Version, record.Changed), record.Created, record.Members.Memory)
        {
            OrderKey = record.OrderKey.Memory,
        };

    public static Rpc.Scope ToMessage(this GraphScope scope)
    {
        var message = new Rpc.Scope { Root = scope.Root.Bits, Depth = (Rpc.Depth)scope.Depth };
        if (scope.Collection is { } ordinal)
        {
            message.Ordinal = ordinal;
        }

        return message;
    }

    public static GraphScope ToScope(this Rpc.Scope scope, DatabaseSchema schema) => new(
        new ObjId(scope.Root),
        scope.HasOrdinal ? CollectionOf(scope.Root, scope.Ordinal, stamp: 0, schema).Ordinal : null,
        Defined((DeepMode)scope.Depth));

    public static LazyMember CollectionOf(ulong owner, int ordinal, long stamp, DatabaseSchema schema) =>
        (uint)ordinal < schema.FindClass(new ObjId(owner).ClassId)?.LazyCollections.Length
            ? new LazyMember(new ObjId(owner), ordinal, stamp)
            : throw Invalid("it names a lazy collection that the class lacks");

    public static Rpc.HeldLock ToMessage(this LockInfo info) =>
        new() { Id = info.ObjId.Bits, Mode = (Rpc.Mode)info.Mode, Session = info.Session, IsExplicit = info.IsExplicit };

    public static LockInfo ToInfo(this Rpc.HeldLock held) =>
        new(new ObjId(held.Id), (LockMode)held.Mode, held.Session, held.IsExplicit);

    public static Rpc.Write ToMessage(this RecordWrite write)
    {
        var record = new StoredRecord(write.Id, write.Expected, write.CreatedTicks, write.Members);
        var message = new Rpc.Write { Record = record.ToMessage(), IsFresh = write.IsFreshId };
        foreach (var (ordinal, replaces, targets) in write.Edits ?? [])
        {
            message.Edits.Add(
                new Rpc.EntriesEdit { Ordinal = ordinal, Replaces = replaces, Targets = { targets.Select(id => id.Bits) } });
        }

        return message;
    }

    public static RecordWrite ToWrite(this Rpc.Write write)
    {
        var record = write.Record?.ToRecord() ?? throw Invalid("a write has no record");
        List<EntriesEdit>? edits = write.Edits.Count == 0
            ? null
            : [.. write.Edits.Select(edit => new EntriesEdit(edit.Ordinal, edit.Replaces, [.. edit.Targets.ToIds()]))];
        return new RecordWrite(record.Id, record.Revision, record.Members, write.IsFresh && !record.Exists, edits)
        {
            CreatedTicks = record.CreatedTicks,
        };
    }

    public static Rpc.Written ToMessage(this WriteEffects effects, IEnumerable<Revision> revisions)
    {
        var written = new Rpc.Written { DeletedCount = effects.DeletedCount };
        foreach (var revision in revisions)
        {
            written.Versions.Add(revision.Version);
            written.Changed.Add(revision.ChangedTicks);
        }

        if (effects.Commit is { } commit)
        {
            written.State = commit;
        }

        written.Deleted.AddRange(effects.Deleted.Select(id => id.Bits));
        written.Matched.AddRange(effects.Matched.Select(id => id.Bits));
        written.DroppedTargets.AddRange(effects.DroppedTargets.Select(id => id.Bits));
        written.Scrubbed.AddRange(effects.Changed.Select(change => new Rpc.Scrubbed
        {
            VersionBefore = change.Before.Version,
            ChangedBefore = change.Before.ChangedTicks,
            After = change.After.ToMessage(),
        }));
        return written;
    }

    public static void AddTo(this Rpc.Written written, WriteEffects effects)
    {
        effects.Commit = written.HasState ? written.State : effects.Commit;
        effects.DeletedCount += written.DeletedCount;
        effects.Deleted.AddRange(written.Deleted.ToIds());
        effects.Matched.AddRange(written.Matched.ToIds());
        effects.DroppedTargets.UnionWith(written.DroppedTargets.ToIds());
        effects.Changed.AddRange(
            written.Scrubbed.Select(each => (new Revision(each.VersionBefore, each.ChangedBefore), each.After.ToRecord())));
    }
}
