using Glo.Model;

namespace Glo.Api;

/// <summary>An object or embedded value in one state of a database. An embedded value has its owner's id.</summary>
internal sealed record StoredValue(StoredState State, ObjId Id, TypeSchema Type, ReadOnlyMemory<byte> Members)
{
    public object? this[MemberSchema member] => State.ValueOf(this, member);

    /// <summary>Whether a member differs from that of another stage, which has the same members in the same positions.</summary>
    public bool Differs(MemberSchema member, StoredValue other)
    {
        var same = other.Type.Members[member.Position];
        return member.Type.IsLazyCollection
            ? !EntriesOf(member).SequenceEqual(other.EntriesOf(same))
            : !Values.Slice(Members.Span, member).SequenceEqual(Values.Slice(other.Members.Span, same));
    }

    public bool IsDefault(MemberSchema member)
    {
        if (member.Type.IsLazyCollection)
        {
            return EntriesOf(member).Count == 0;
        }

        var initial = new ByteWriter();
        DefaultValues.Write(initial, member);
        return Values.Slice(Members.Span, member).SequenceEqual(initial.Written);
    }

    public List<FoundReference> ReferencesIn(MemberSchema member)
    {
        if (member.Type.IsLazyCollection)
        {
            return EntriesOf(member).ConvertAll(target => new FoundReference((ObjId)target!, member.References[0]));
        }

        List<FoundReference> found = [];
        StoredReferences.Collect(Members.Span, member, found);
        return found;
    }

    private List<object?> EntriesOf(MemberSchema member) => (List<object?>?)this[member] ?? [];
}
