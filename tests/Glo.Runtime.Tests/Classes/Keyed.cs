namespace Glo.Tests;

[Persistent]
internal sealed partial record Keyword
{
    public string Name { get; set; } = "";

    [OnDelete(DeleteRule.SetNull)] public Keyword? Broader { get; set; }
}

/// <summary>Equal by id once it has one, as entities often are.</summary>
[Persistent]
internal sealed partial class Entity
{
    public override bool Equals(object? obj) =>
        ReferenceEquals(this, obj) || (obj is Entity other && !ObjId.IsEmpty && ObjId == other.ObjId);

    public override int GetHashCode() => ObjId.GetHashCode();
}

/// <summary>Cannot be hashed until OnLoaded has run.</summary>
[Persistent]
internal sealed partial class Slug(string text)
{
    public string Text { get; } = text;

    [Transient] public string Folded { get; private set; } = Fold(null);

    public static Slug Of(string text) => new(text) { Folded = Fold(text) };

    public override bool Equals(object? obj) => obj is Slug other && other.Folded == Folded;

    public override int GetHashCode() => Folded.GetHashCode(StringComparison.Ordinal);

    private static string Fold(string? text) => text?.ToUpperInvariant()!;

    partial void OnLoaded() => Folded = Fold(Text);
}

/// <summary>Its hash code depends on a set of its own.</summary>
[Persistent]
internal sealed partial class Bundle
{
    public HashSet<Keyword> Keywords { get; } = [];

    public Article? Owner { get; set; }

    public override bool Equals(object? obj) => obj is Bundle other && other.Keywords.SetEquals(Keywords);

    public override int GetHashCode() => Keywords.Count;
}

[Embedded]
internal sealed partial record Decal
{
    public int Size { get; set; }
}

[Persistent]
internal sealed partial class Article
{
    public string Title { get; set; } = "";

    public HashSet<Keyword> Keywords { get; } = [];

    public Dictionary<Keyword, int> Weights { get; } = [];

    public ICollection<Entity> Entities { get; } = new HashSet<Entity>();

    public HashSet<Slug> Slugs { get; } = [];

    public HashSet<Bundle> Bundles { get; } = [];

    public HashSet<Decal> Decals { get; } = [];
}
