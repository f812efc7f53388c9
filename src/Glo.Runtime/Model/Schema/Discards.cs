namespace Glo.Model;

/// <summary>
/// Tells which of the due migrations discard a stored type or member. Each calls it by the name that it had in that
/// migration's release, which may be later than the database's and earlier than the program's.
/// </summary>
/// <param name="stored">The database's schema.</param>
/// <param name="wanted">The program's, of which only the names count.</param>
/// <param name="due">What each migration discards, oldest first.</param>
internal sealed class Discards(DatabaseSchema stored, DatabaseSchema wanted, IReadOnlyList<IReadOnlyCollection<string>> due)
{
    /// <summary>The type that a name such as <c>Class</c> or <c>Class.Member</c> starts with.</summary>
    public static string TypeIn(string name) => name.Split('.')[0];

    public static string? MemberIn(string name) => name.Split('.', 2).ElementAtOrDefault(1);

    /// <summary>The type or member that has or once had a name. A member must be declared by the type that is named.</summary>
    public static object? Find(DatabaseSchema schema, string name)
    {
        var type = schema.FindTypeOnceNamed(TypeIn(name));
        if (MemberIn(name) is not { } memberName)
        {
            return type;
        }

        return type?.FindMemberOnceNamed(memberName) is { } member && member.DeclaringType == type ? member : null;
    }

    /// <summary>The position of the first migration that discards what has a name in the database, or -1.</summary>
    public int FirstOf(string name) => PositionsOf(name).DefaultIfEmpty(-1).First();

    public bool IsBefore(string name, int position) => PositionsOf(name).Any(found => found < position);

    public bool IsAtOrAfter(string name, int position) => PositionsOf(name).Any(found => found >= position);

    public bool IsStored(string name) => Find(stored, name)?.ToString() == name;

    /// <summary>The stored member that a later release has given a name.</summary>
    public MemberSchema? FindRenamed(TypeSchema type, string name) =>
        wanted.FindTypeOnceNamed(type.Name)?.FindMemberOnceNamed(name)?.Names
            .Select(type.FindMember).OfType<MemberSchema>().FirstOrDefault();

    private IEnumerable<int> PositionsOf(string name)
    {
        List<string> names = [name, .. LaterNamesOf(name).Where(other => !IsStored(other))];
        return Enumerable.Range(0, due.Count).Where(position => names.Exists(due[position].Contains));
    }

    private IEnumerable<string> LaterNamesOf(string name)
    {
        if (wanted.FindTypeOnceNamed(TypeIn(name)) is not { } type)
        {
            return [];
        }

        if (MemberIn(name) is not { } member)
        {
            return type.Names;
        }

        // A member may have moved up into a base class before it was discarded.
        IEnumerable<TypeSchema> owners = member == "base" ? [type] : type.SelfAndBases;
        string[] members = type.FindMemberOnceNamed(member)?.Names ?? [member];
        return owners.SelectMany(owner => owner.Names).SelectMany(_ => members, (owner, own) => $"{owner}.{own}");
    }
}
