namespace Glo.Model;

/// <summary>A persistent class, with the ids that its database gave it.</summary>
internal sealed class ClassSchema(string name, int id, TableId table, bool isAbstract) : TypeSchema(name, id)
{
    /// <summary>Holds the objects of exactly this class, by their counters.</summary>
    public TableId Table { get; } = table;

    public bool IsAbstract { get; } = isAbstract;

    /// <summary>The classes whose objects are of this one, itself included, in the order of their ids.</summary>
    public ClassSchema[] Extent { get; set; } = [];

    /// <summary>Its own indexes and those that it inherits.</summary>
    public IndexSchema[] Indexes { get; set; } = [];

    /// <summary>The members, of any class, that can refer to an object of this one.</summary>
    public MemberSchema[] Referrers { get; set; } = [];

    public MemberSchema[] LazyCollections { get; set; } = [];

    public MemberSchema[] ReferenceMembers { get; set; } = [];

    /// <summary>The ids of the subclasses that a newer program has added, whose objects its indexes also list.</summary>
    public int[] UnknownSubclasses { get; set; } = [];

    public bool MayHoldBlobs { get; set; }

    /// <summary>Whether it has plain references, whose targets are loaded with it.</summary>
    public bool LoadsOthers { get; set; }

    public IndexSchema? FindIndex(string name) => Array.Find(Indexes, index => index.Name == name);
}
