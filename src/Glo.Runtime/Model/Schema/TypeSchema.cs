namespace Glo.Model;

/// <summary>A type with members: an embedded type, or as a <see cref="ClassSchema"/>, a persistent class.</summary>
internal class TypeSchema(string name, int id)
{
    public string Name { get; } = name;

    /// <summary>
    /// The id that the database gave it, which stays the same in every later schema. Classes are numbered separately.
    /// </summary>
    public int Id { get; } = id;

    /// <summary>Its name, then its former ones.</summary>
    public string[] Names { get; init; } = [name];

    public TypeSchema? Base { get; set; }

    public IEnumerable<TypeSchema> SelfAndBases => Base is null ? [this] : Base.SelfAndBases.Prepend(this);

    /// <summary>This type and all that derive from it.</summary>
    public List<TypeSchema> Derived { get; } = [];

    /// <summary>All members in the order of a record, those of base types first.</summary>
    public MemberSchema[] Members { get; set; } = [];

    /// <summary>The members that this type declares.</summary>
    public IEnumerable<MemberSchema> OwnMembers => Members.Where(member => member.DeclaringType == this);

    public MemberSchema? FindMember(string name) => Array.Find(Members, member => member.Name == name);

    /// <summary>The member that has a name, or else the one that once had it.</summary>
    public MemberSchema? FindMemberOnceNamed(string name) =>
        FindMember(name) ?? Array.Find(Members, member => member.Names.Contains(name));

    public bool IsA(TypeSchema other) => this == other || Base?.IsA(other) == true;

    public override string ToString() => Name;
}
