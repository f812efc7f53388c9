using Glo.Model;

namespace Glo.Api;

/// <summary>A member's value, and the stored type by which to read it.</summary>
internal readonly record struct Reading(object? Value, StoredType Type);

/// <summary>An object or embedded value as a migration finds it. It decides which state a member's value comes from.</summary>
/// <param name="Input">The database.</param>
/// <param name="Original">As it was stored. Null if an earlier migration has made it.</param>
/// <param name="Initial">The same in the program's schema, if there is a <paramref name="Current"/>.</param>
/// <param name="Current">As the migration before has left it. Null for the first, and if the program lacks its type.</param>
internal sealed record OldValue(MigrationInput Input, StoredValue? Original, StoredValue? Initial, StoredValue? Current)
{
    public ObjId Id => (Original ?? Current)!.Id;

    public TypeSchema Type => StoredType ?? Current!.Type;

    public IEnumerable<string> MemberNames =>
        Type.Members.Concat(Current?.Type.Members ?? []).Select(member => member.Name).Distinct().Where(Has);

    /// <summary>Its type in the database, unless the type is new.</summary>
    private TypeSchema? StoredType => Original?.Type ?? Input.Original.Schema.Counterpart(Current!.Type);

    /// <summary>Whether an earlier migration has made it, and has set a member that the database did not have.</summary>
    public bool IsInNewForm =>
        Original is null && Current!.Type.Members.Any(member => IsNew(member) && !Current.IsDefault(member));

    public bool Has(string name)
    {
        if (StoredType?.FindMember(name) is { } stored)
        {
            return Current?.Type.FindMemberOnceNamed(name) is not null
                || (Original is not null && !Input.WasDiscarded(stored, StoredType));
        }

        // A member that the database lacks counts only if a migration has used it, as nothing else says when it was added.
        return Current?.Type.FindMemberOnceNamed(name) is { } added
            && (StoredType is null || IsChanged(added) || Input.IsFilled(added)
                || Input.Discards.IsAtOrAfter($"{added}", Input.Position));
    }

    /// <summary>The forms of a member's value. The first is by the database's type, if that can hold it.</summary>
    /// <exception cref="GloException">There is no such member, or its value cannot be known.</exception>
    public IEnumerable<Reading> Read(string name)
    {
        var named = Current?.Type.FindMemberOnceNamed(name);
        var stored = StoredType is { } type ? type.FindMember(name) ?? Input.Discards.FindRenamed(type, name) : null;
        if (stored is null)
        {
            return named is not null ? ReadCurrent(null, named) : throw new GloException(
                $"The stored {Type} has no member '{name}'. It has {string.Join(", ", MemberNames)}. "
                + "If older databases lack it, ask Has first.");
        }

        if (Current is not null && Input.Stage!.Counterpart(stored, Current.Type) is { } kept)
        {
            return ReadCurrent(stored, kept);
        }

        if (Input.WasDiscarded(stored, StoredType!))
        {
            return named is not null ? ReadCurrent(null, named) : ReadDiscarded(stored);
        }

        // Until its migration's turn, the program's member of the same name stands in for it.
        return named is not null && IsNew(named) && (Original is null || IsChanged(named))
            ? ReadRetyped(stored, named)
            : [ReadOriginal(stored)];
    }

    /// <summary>Whether the database had no such member of the program.</summary>
    public bool IsNew(MemberSchema member) => Input.Stage!.Counterpart(member, StoredType) is null;

    private bool IsChanged(MemberSchema member) =>
        Initial is null ? !Current!.IsDefault(member) : Current!.Differs(member, Initial);

    private IEnumerable<Reading> ReadCurrent(MemberSchema? stored, MemberSchema member)
    {
        object? current = Current![member];
        bool hasPast = stored is not null && Original is not null && !member.Type.IsLazyCollection;
        object? value = hasPast
            ? ValueTrees.Join(Input, Original![stored!], Initial![Initial.Type.Members[member.Position]], current)
            : ValueTrees.Join(Input, null, null, current);
        if (stored is not null)
        {
            yield return new Reading(ValueTrees.Narrow(value, stored.Type), stored.Type);
        }

        yield return new Reading(value, member.Type);
    }

    private IEnumerable<Reading> ReadRetyped(MemberSchema stored, MemberSchema standIn) =>
        ReadCurrent(null, standIn).Select(reading => reading with { Value = ValueTrees.Narrow(reading.Value, stored.Type) })
            .Concat(ReadCurrent(null, standIn));

    /// <summary>Migrations of one release can share what the first of them discards.</summary>
    private Reading[] ReadDiscarded(MemberSchema stored) => Input.Discards.IsAtOrAfter($"{stored}", Input.Position)
        ? throw new GloException(
            $"An earlier migration has discarded {stored}, and what a later release kept under that name is not known. "
            + "Open the database with the releases between first.")
        : [ReadOriginal(stored)];

    private Reading ReadOriginal(MemberSchema stored) => Original is not null
        ? new Reading(ValueTrees.WithoutDeleted(Input, Original[stored], stored.Type), stored.Type)
        : throw new UnknownValueException(
            $"An earlier migration has made this {Type}, but could not give it {stored}, which the program no longer has. "
            + "Ask Has first, or open the database with the releases between first.");
}

/// <summary>A migration reads a member that an object would only have had in a release between.</summary>
internal sealed class UnknownValueException(string message) : GloException(message);
