using Glo.Infrastructure;
using Glo.Model;

namespace Glo.Api;

/// <summary>
/// An instance's members as they are now, with what they refer to. New targets have made-up ids. Reading the members back
/// through it gives the same targets again.
/// </summary>
internal sealed class ChangeSnapshot : IReferenceSource
{
    private readonly Dictionary<ObjId, object> _targets = [];
    private readonly Dictionary<ObjId, LazyLink> _links = [];
    private readonly Dictionary<long, Blob> _blobs = [];

    public byte[] Members { get; set; } = [];

    /// <summary>The values of the members that are no scalars, by where they start in <see cref="Members"/>.</summary>
    public Dictionary<int, MemberValue> Values { get; } = [];

    public List<LazyEntries?> Collections { get; } = [];

    /// <summary>The dependents: instances, and <see cref="LazyLink"/> and <see cref="LazyEntries"/> that lead to more.</summary>
    public List<object> Dependents { get; } = [];

    /// <summary>The range of each member within the bytes.</summary>
    public static Range[] Split(ReadOnlySpan<byte> members, ClassSchema type)
    {
        var ranges = new Range[type.Members.Length];
        var reader = new ByteReader(members);
        for (int i = 0; i < ranges.Length; i++)
        {
            int start = reader.Position;
            Model.Values.Skip(ref reader, type.Members[i].Type, depth: 0);
            ranges[i] = start..reader.Position;
        }

        return ranges;
    }

    /// <summary>
    /// The values that can stay when the instance is given other members, by where those start. The program may hold a list
    /// of the instance, and must not lose its edits because another member changed.
    /// </summary>
    public Dictionary<int, KeptValue> UnchangedIn(ReadOnlySpan<byte> members, ClassSchema type)
    {
        Dictionary<int, KeptValue> kept = [];
        Range[] before = Split(Members, type), after = Split(members, type);
        for (int i = 0; i < before.Length; i++)
        {
            if (!type.Members[i].Type.IsLazyCollection && Members.AsSpan(before[i]).SequenceEqual(members[after[i]])
                && Values.TryGetValue(before[i].Start.Value, out var value))
            {
                kept[after[i].Start.Value] = new KeptValue(value.Value, members[after[i]].Length);
            }
        }

        return kept;
    }

    public ObjId Add(ObjId? known, object target, bool isDependent)
    {
        var id = known ?? new ObjId(ObjId.MaxClassId, ObjId.MaxCounter - _targets.Count);
        _targets[id] = target;
        Note(target, isDependent);
        return id;
    }

    public void Add(LazyLink link, bool isDependent)
    {
        _links[link.Id] = link;
        Note(link, isDependent);
    }

    public void Add(LazyEntries? entries, bool isDependent)
    {
        Collections.Add(entries);
        Note(entries, isDependent);
    }

    public long Add(long? known, Blob blob)
    {
        long id = known is > 0 ? known.Value : ObjId.MaxCounter - _blobs.Count;
        _blobs[id] = blob;
        return id;
    }

    Blob IReferenceSource.ResolveBlob(ObjId owner, BlobRef stored) => _blobs[stored.Id];

    object IReferenceSource.Resolve(ObjId id) => _targets[id];

    object IReferenceSource.ResolveLazy(ObjId id) => _targets.GetValueOrDefault(id) ?? _links[id];

    LazyEntries IReferenceSource.ResolveCollection(LazyMember member) => Collections[member.Ordinal]!;

    void IReferenceSource.FillLast(HashedEntries entries) => entries.Rehash();

    private void Note(object? found, bool isDependent)
    {
        if (isDependent && found is not null)
        {
            Dependents.Add(found);
        }
    }
}
