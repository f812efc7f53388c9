using Glo.Generators.Reading;
using Glo.Generators.Reading.Members;
using Glo.Model;

namespace Glo.Analyzers.Usage.Oql;

/// <summary>Looks up the members and classes that one OQL text names, and keeps those that it does not find.</summary>
internal sealed class OqlNames(ITypeSymbol root, PersistentClasses classes, Compilation compilation)
{
    private readonly MemberCatalog _catalog = new(compilation);

    public OqlPath Root => root.StoredKind() == StoredKind.Persistent ? new OqlPath(root) : OqlPath.Unknown;

    public List<UnknownName> Unknown { get; } = [];

    public bool MayBeMember(Token name) => Root.Holder is not { } holder
        || classes.AssignableTo(holder).Append(holder).SelectMany(StoredNames).Any(known => Matches(known, name));

    public void CheckFunction(Token name)
    {
        if (OqlFunctions.EngineName(name) is null)
        {
            Unknown.Add(new UnknownName(name, "OQL has no function", Spelling.Nearest(name.Value, OqlFunctions.Names)));
        }
    }

    public void CheckClass(Token name)
    {
        var known = classes.All.Select(type => type.StoredName()).ToList();
        if (Root.Holder is not null && !known.Exists(type => Matches(type, name)))
        {
            Unknown.Add(new UnknownName(name, "There is no persistent class", Spelling.Nearest(name.Value, known)));
        }
    }

    public OqlPath Step(OqlPath path, Token name)
    {
        if (path.Holder is { } holder)
        {
            return Member(holder, name);
        }

        if (path.Time is { } time)
        {
            return TimeMember(time, name);
        }

        if (path.Type is not null && !name.Is("Length") && !name.Is("Count"))
        {
            var hasLength = path.IsCollection || path.Type.SpecialType == SpecialType.System_String;
            var owner = path.IsCollection ? "A collection" : $"'{path.Type.Short()}'";
            var nearest = hasLength ? Spelling.Nearest(name.Value, ["Length", "Count"]) : null;
            Unknown.Add(new UnknownName(name, $"{owner} has no stored member", nearest));
        }

        return OqlPath.Unknown;
    }

    private static bool Matches(string known, Token name) => known.Equals(name.Value, StringComparison.OrdinalIgnoreCase);

    private OqlPath TimeMember(ITypeSymbol time, Token name)
    {
        var known = OqlFunctions.TimeMembers.SelectMany(member => time.GetMembers(member).OfType<IPropertySymbol>()).ToList();
        if (known.Find(property => Matches(property.Name, name)) is { } found)
        {
            return new OqlPath(found.Type);
        }

        var nearest = Spelling.Nearest(name.Value, known.Select(property => property.Name));
        Unknown.Add(new UnknownName(name, $"In OQL, '{time.Short()}' has no member", nearest));
        return OqlPath.Unknown;
    }

    private OqlPath Member(INamedTypeSymbol holder, Token name)
    {
        var isClass = holder.StoredKind() == StoredKind.Persistent;
        if (_catalog.All(holder).Where(member => Matches(member.StoredName, name)).ToList() is [var only])
        {
            return OqlPath.To(only);
        }

        if (isClass && name.Is("ObjId"))
        {
            return new OqlPath(holder);
        }

        // A member that only a subclass has is null for the other objects.
        var candidates = isClass ? classes.AssignableTo(holder) : [holder];
        if (!candidates.SelectMany(StoredNames).Any(known => Matches(known, name)))
        {
            var nearest = Spelling.Nearest(name.Value, StoredNames(holder).Concat(isClass ? ["ObjId"] : []));
            Unknown.Add(new UnknownName(name, $"'{holder.Short()}' has no stored member", nearest));
        }

        return OqlPath.Unknown;
    }

    /// <summary>Includes the members that cannot be stored, as each has an error of its own.</summary>
    private IEnumerable<string> StoredNames(INamedTypeSymbol type) => type.SelfAndAncestors().SelectMany(level =>
        level.IsIn(compilation)
            ? StateFinder.Find(level).Where(slot => slot.IsStored).Select(slot => slot.StoredName)
            : MemberCatalog.Recorded(level).Select(member => member.StoredName));
}

internal sealed record UnknownName(Token Name, string Problem, string? Nearest);
