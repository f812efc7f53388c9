namespace Glo.Model;

/// <summary>
/// Works out which members can refer to which classes, and which hold blobs, so that walks and deletes look nowhere else.
/// </summary>
internal static class ReferenceAnalysis
{
    public static void Run(DatabaseSchema schema)
    {
        MemberSchema[] members = [.. schema.Classes.SelectMany(type => type.OwnMembers)];
        foreach (var member in members)
        {
            var kinds = new HashSet<ReferenceKind>();
            Collect(member.Type, default(ReferenceKind).Within(member), kinds, []);
            member.References = [.. kinds];
        }

        var referrers = members
            .SelectMany(member => member.References, (member, kind) => (Member: member, kind.Target))
            .ToLookup(pair => (TypeSchema)pair.Target, pair => pair.Member);
        foreach (var type in schema.Classes)
        {
            type.Extent =
                [.. type.Derived.Cast<ClassSchema>().Where(derived => !derived.IsAbstract).OrderBy(derived => derived.Id)];
            type.Referrers = [.. type.SelfAndBases.SelectMany(target => referrers[target]).Distinct()];
            type.ReferenceMembers = Array.FindAll(type.Members, member => member.References.Length > 0);
            type.LoadsOthers = Array.Exists(type.Members, member => Array.Exists(member.References, kind => !kind.IsLazy));
            type.MayHoldBlobs = Array.Exists(type.Members, member => HoldsBlobs(member.Type, []));
            type.LazyCollections = Array.FindAll(type.Members, member => member.Type.IsLazyCollection);
        }
    }

    private static bool HoldsBlobs(StoredType type, HashSet<StoredType> seen) =>
        type.Kind == TypeKind.Blob || (seen.Add(type) && Array.Exists(type.Parts, part => HoldsBlobs(part, seen)));

    private static void Collect(
        StoredType? type, ReferenceKind around, HashSet<ReferenceKind> kinds, HashSet<(TypeSchema, ReferenceKind)> seen)
    {
        if (type?.Named is ClassSchema)
        {
            kinds.Add(around.Of(type));
        }
        else if (type?.Named is { } embedded && seen.Add((embedded, around)))
        {
            Array.ForEach(embedded.Members, member => Collect(member.Type, around.Within(member), kinds, seen));
        }
        else if (type is not null)
        {
            Collect(type.Key, around, kinds, seen);
            Collect(type.Element, around, kinds, seen);
        }
    }
}
