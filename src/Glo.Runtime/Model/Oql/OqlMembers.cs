namespace Glo.Model;

/// <summary>Finds what a name after a dot stands for.</summary>
internal static class OqlMembers
{
    private static readonly StoredType Weekday = new(TypeKind.Int32)
    {
        EnumValues = Enum.GetValues<DayOfWeek>().ToDictionary(day => day.ToString(), day => (Int128)(int)day),
    };

    public static Operand Step(Operand value, Token name)
    {
        if (value is MemberPath { Members.Length: >= Limits.QueryDepth })
        {
            throw new LimitExceededException(
                $"A path may have at most {Limits.QueryDepth} members (position {name.Position}). Shorten it.");
        }

        var holder = value.Holder;
        if (holder is not null && FindMember(holder, name) is { } member)
        {
            return value.AsPath().Then(member);
        }

        if (holder is ClassSchema && name.Is("ObjId"))
        {
            return value;
        }

        if (value.HasLength && (name.Is("Length") || name.Is("Count")))
        {
            return value.AsPath().ToLength();
        }

        if (holder is null)
        {
            return TimeMember(value, name);
        }

        var known = holder.Members.Select(member => member.Name);
        throw Unknown(name, $"{holder} has no member", holder is ClassSchema ? known.Append("ObjId") : known);
    }

    public static MemberSchema? FindMember(TypeSchema holder, Token name)
    {
        var found = Spelling.Find(holder.Members, member => member.Name, name.Value);
        if (found is not null || holder is not ClassSchema type)
        {
            return found;
        }

        // A member that only one subclass has is null for the objects of the others.
        MemberSchema[] ofSubclasses = [.. type.Extent.SelectMany(subclass => subclass.Members).Distinct()];
        bool isAmbiguous = ofSubclasses.Count(member => member.Name == name.Value) > 1;
        return isAmbiguous ? null : Spelling.Find(ofSubclasses, member => member.Name, name.Value);
    }

    public static QueryException Unknown(Token name, string problem, IEnumerable<string> known)
    {
        string hint = Spelling.Nearest(name.Value, known) is { } nearest ? $" Did you mean '{nearest}'?" : "";
        return name.Error($"{problem} {name}.{hint}");
    }

    private static Computation TimeMember(Operand value, Token name)
    {
        string? known = Spelling.Find(OqlFunctions.TimeMembers, each => each, name.Value);
        if (known is not null && Computation.Of(known, value) is { } part)
        {
            return known == nameof(DayOfWeek) ? part with { Type = Weekday } : part;
        }

        var members = OqlFunctions.TimeMembers.Where(each => Computation.Of(each, value) is not null);
        throw Unknown(name, $"{value} is a {value.Type}, which has no member", members);
    }
}
