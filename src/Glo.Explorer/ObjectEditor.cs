using System.Globalization;
using Glo.Api;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Explorer;

/// <summary>A submitted form: the class of a new object or the revision that was edited, and the members that were set.</summary>
internal sealed record Edit(string? Type, string? Revision, Dictionary<string, string?>? Members);

/// <summary>Some members of a form are not valid. It has a message for each.</summary>
internal sealed class InvalidEditException(Dictionary<string, string> problems)
    : GloException($"Nothing was stored. Correct {string.Join(", ", problems.Keys)}.")
{
    public Dictionary<string, string> Problems => problems;
}

/// <summary>Creates, changes and deletes objects. A member that the form has not touched keeps its stored bytes.</summary>
internal sealed class ObjectEditor(IDatabaseHost host) : ValueParser
{
    private const string SessionName = "GloExplorer";

    public static ValuePrinter Printer { get; } = new(ValuePrinter.NameOf, isExact: true);

    public static bool AdmitsNull(MemberSchema member) =>
        member.Type.Kind == TypeKind.Lazy || (member.AdmitsNull && Values.MayBeNull(member.Type));

    public static string TextOf(Revision revision) =>
        string.Create(CultureInfo.InvariantCulture, $"{revision.Version}:{revision.ChangedTicks}");

    public static StoredRecord Load(GenericReader reader, ObjId id) => reader.Load(id) is { Exists: true } record
        ? record
        : throw new ObjectDeletedException($"There is no object {id}. It may have been deleted.", id);

    public ObjId Create(Edit edit)
    {
        var type = GenericReader.ClassNamed(host.Schema, edit.Type ?? "");
        if (type.IsAbstract)
        {
            throw new GloException($"{type} is abstract. Create one of its subclasses.");
        }

        var write = Encode(type, default, edit);
        var id = new ObjId(type.Id, Call.Result(host.ReserveIdsAsync(1, Call.Blocking)).First);
        Store(write with { Id = id, IsFreshId = true });
        return id;
    }

    public void Change(ObjId id, Edit edit)
    {
        StoredRecord before;
        using (var reader = new GenericReader(host, CancellationToken.None))
        {
            before = Load(reader, id);
        }

        if (before.Revision != RevisionOf(edit.Revision))
        {
            throw new ConflictException(
                $"Someone else has changed {host.Schema.Describe(id)} since you opened it. Nothing was stored.", id);
        }

        Store(Encode(host.Schema.ClassOf(id), before, edit));
    }

    public void Delete(ObjId id, string revision)
    {
        using var connection = host.Connect(SessionName);
        Call.Finish(connection.DeleteAsync([new DeleteTarget(id, RevisionOf(revision))], new WriteEffects(), Call.Blocking));
    }

    /// <summary>The database checks that the object had this blob before.</summary>
    protected override BlobRef BlobOf(string text) =>
        PairOf(text) is var (id, length) && (id == 0) == (length == 0) && Math.Max(id, length) <= ObjId.MaxCounter
        ? new BlobRef(id, length)
        : throw new ValueException("A blob cannot be typed in. Leave it as it was, or write 0:0 for an empty one.");

    private static (long, long)? PairOf(string? text) =>
        text?.Split(':') is [var left, var right] && long.TryParse(left, NumberStyles.None, null, out long first)
        && long.TryParse(right, NumberStyles.None, null, out long second) ? (first, second) : null;

    private static Revision RevisionOf(string? text) => PairOf(text) is ( > 0 and var version, var ticks)
        ? new Revision(version, ticks)
        : throw new GloException("The request does not say which version of the object it means. Reload the page.");

    private void Store(RecordWrite write)
    {
        using var connection = host.Connect(SessionName);
        Call.Finish(connection.StoreAsync(new WriteBatch { Writes = { write } }, new WriteEffects(), Call.Blocking));
    }

    private RecordWrite Encode(ClassSchema type, in StoredRecord before, Edit edit)
    {
        var members = new ByteWriter();
        var given = edit.Members ?? [];
        var problems = given.Keys.Where(name => type.FindMember(name) is null)
            .ToDictionary(name => name, _ => $"{type} has no such member.");
        List<EntriesEdit>? edits = null;
        foreach (var member in type.Members)
        {
            try
            {
                WriteMember(type, member, before, given, members, ref edits);
            }
            catch (ValueException problem)
            {
                problems[member.Name] = problem.Message;
            }
        }

        return problems.Count == 0
            ? new RecordWrite(before.Id, before.Revision, members.From(0), IsFreshId: false, edits)
            : throw new InvalidEditException(problems);
    }

    private void WriteMember(
        ClassSchema type, MemberSchema member, in StoredRecord before, Dictionary<string, string?> given, ByteWriter members,
        ref List<EntriesEdit>? edits)
    {
        if (!given.TryGetValue(member.Name, out string? text) && before.Exists)
        {
            members.WriteRaw(Values.Slice(before.Members.Span, member));
            return;
        }

        // Programs that have the collection loaded go on with it if it keeps its stamp.
        long stamp = member.Type.IsLazyCollection && before.Exists
            ? (long)Values.At(before.Members.Span, member).ReadUnsigned()
            : 0;
        var field = text is not null || AdmitsNull(member)
            ? new Field(new Cell(text))
            : throw new ValueException("It needs a value.");
        field.WriteMember(this, member, type, members, ref edits, stamp > 0 ? stamp : before.Revision.Version + 1);
    }
}
