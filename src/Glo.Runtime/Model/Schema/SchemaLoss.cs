namespace Glo.Model;

internal enum LossKind
{
    TypeGone,
    NowAbstract,
    BaseLost,
    MemberGone,

    /// <summary>Two members of one object have become one member.</summary>
    ValuesMerged,

    /// <summary>A lazy collection has lost its table, by a merge with another or by a change of type.</summary>
    TableLost,
    TypeNarrowed,
    EnumValueLost,
}

/// <summary>A change of schema under which stored data would be lost or reinterpreted.</summary>
/// <param name="Kind">What has changed.</param>
/// <param name="Member">The stored member, unless the change is to the type itself.</param>
/// <param name="Other">The stored member that it would be merged with, or else the member that it has become.</param>
internal readonly record struct SchemaLoss(LossKind Kind, MemberSchema? Member = null, MemberSchema? Other = null)
{
    /// <param name="stored">A type of the earlier schema.</param>
    /// <param name="wanted">The type with the same id in the later schema, if there is one.</param>
    /// <param name="ids">The later schema's ids.</param>
    public static IEnumerable<SchemaLoss> Find(TypeSchema stored, TypeSchema? wanted, PermanentIds ids)
    {
        if (wanted is null)
        {
            yield return new(LossKind.TypeGone);
            yield break;
        }

        if (stored is ClassSchema { IsAbstract: false } && wanted is ClassSchema { IsAbstract: true })
        {
            yield return new(LossKind.NowAbstract);
        }

        if (stored.Base is { } parent && !wanted.SelfAndBases.Any(type => type.Id == parent.Id))
        {
            yield return new(LossKind.BaseLost);
        }

        foreach (var member in stored.OwnMembers)
        {
            if (Find(member, wanted, ids) is { } loss)
            {
                yield return loss;
            }
        }
    }

    private static SchemaLoss? Find(MemberSchema member, TypeSchema wanted, PermanentIds ids)
    {
        int id = ids.Canonical(member);
        if (Array.Find(wanted.Members, other => other.Id == id) is not { } now)
        {
            return new(LossKind.MemberGone, member);
        }

        if (member.DeclaringType.Members.Take(member.Position).FirstOrDefault(other => ids.Canonical(other) == id) is { } earlier)
        {
            return new(LossKind.ValuesMerged, member, earlier);
        }

        return member.Type.IsLazyCollection && member.EntriesTable != now.EntriesTable ? new(LossKind.TableLost, member, now)
            : !Widening.Holds(member.Type, now.Type) ? new(LossKind.TypeNarrowed, member, now)
            : Widening.LostEnumValues(member.Type, now.Type).Any() ? new(LossKind.EnumValueLost, member, now)
            : null;
    }
}
