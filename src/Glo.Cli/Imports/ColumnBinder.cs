using Glo.Api;
using Glo.Model;

namespace Glo.Cli;

/// <summary>The member that a column fills, perhaps within embedded values, and for a reference the target's key.</summary>
internal sealed record Column(MemberSchema[] Path, IndexSchema? Key = null)
{
    /// <summary>The type of the values in its cells.</summary>
    public StoredType Type => (Key?.Parts[0].KeyType ?? Path[^1].Type).NonNullable;

    public bool Overlaps(Column other) => Path.Zip(other.Path).All(pair => pair.First == pair.Second);
}

/// <summary>Matches the names of columns to members. Letter case, spaces, hyphens and underscores do not matter.</summary>
internal sealed class ColumnBinder(ClassSchema type, IReadOnlyList<string> ignored)
{
    public const string ClassColumn = "#Class";

    /// <summary>What glo itself writes beside the members. New objects get their own.</summary>
    private static readonly string[] Bookkeeping = [.. TableForm.Leading, ClassColumn];

    private readonly Dictionary<string, Column?> _byName = [];

    public static MemberSchema? MemberNamed(TypeSchema holder, string name) => holder.FindMember(name)
        ?? (Array.FindAll(holder.Members, member => Folded(member.Name) == Folded(name)) is [var only] ? only : null);

    /// <summary>The unique indexes by whose one value an object of a class can be found.</summary>
    public static IEnumerable<IndexSchema> KeysOf(TypeSchema target) =>
        ((ClassSchema)target).Indexes.Where(index => index is { IsUnique: true, Parts: [{ KeyType.IsReference: false }] });

    public bool Knows(string name) => Find(type, name) is not null || IsLeftOut(name);

    /// <summary>Refuses a row that says it is of another class, which would silently become one of this.</summary>
    public void EnsureOwnClass(Entry entry)
    {
        if (entry.Column == ClassColumn && entry.Field.Text is { } name && name != type.Name && !ignored.Contains(ClassColumn))
        {
            throw entry.Position.Error($"This row is of the class {ValueException.Quote(name)}, not {type}. "
                + $"Import each class from a file of its own, or make all rows {type} with --ignore '{ClassColumn}'.");
        }
    }

    /// <summary>Null for a column that is left out.</summary>
    /// <exception cref="ValueException">The name matches nothing.</exception>
    public Column? Bind(string name)
    {
        if (!_byName.TryGetValue(name, out var column))
        {
            bool isIgnored = ignored.Any(each => Folded(each) == Folded(name)) || Bookkeeping.Contains(name);
            column = isIgnored ? null : Find(type, name);
            _byName[name] = column is not null || IsLeftOut(name) ? column : throw Unknown(name);
        }

        return column;
    }

    private ValueException Unknown(string name)
    {
        string orKey = name.Contains('.', StringComparison.Ordinal) ? ", or its target no such unique key" : "";
        string? nearest = Spelling.Nearest(name, type.Members.Select(member => member.Name));
        return new($"{type} has no such member{orKey}. {(nearest is null ? "" : $"Did you mean {nearest}? ")}"
            + $"Rename the column, or leave it out with --ignore {ValueException.Quote(name)}.");
    }

    private static string Folded(string name) =>
        string.Concat(name.Where(letter => !char.IsWhiteSpace(letter) && letter is not ('_' or '-' or '\uFEFF' or '\u200B')))
            .ToUpperInvariant();

    private static Column? Find(TypeSchema holder, string name)
    {
        string[] parts = name.Split('.', 2);
        return (MemberNamed(holder, parts[0]), parts.ElementAtOrDefault(1)) switch
        {
            (null, _) => null,
            (var member, null) => new Column([member]),
            ({ Type.NonNullable: { Kind: TypeKind.Embedded, Named: { } embedded } } member, var rest) =>
                Find(embedded, rest) is { } inner ? inner with { Path = [member, .. inner.Path] } : null,
            ({ Type.NonNullable: { IsReference: true, Named: { } target } } member, var rest) =>
                KeysOf(target).FirstOrDefault(key => Folded(key.Name) == Folded(rest)) is { } key
                    ? new Column([member], key)
                    : null,
            _ => null,
        };
    }

    private bool IsLeftOut(string name) => Bookkeeping.Concat(ignored).Any(each => Folded(each) == Folded(name));
}
