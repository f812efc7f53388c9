namespace Glo.Model;

internal readonly record struct FoundReference(ObjId Target, ReferenceKind Kind);

/// <summary>Finds the references in a record. Those of lazy collections are not in it.</summary>
internal static class StoredReferences
{
    public static void Collect(ReadOnlySpan<byte> members, MemberSchema member, List<FoundReference> into)
    {
        var reader = Values.At(members, member);
        Collect(ref reader, member.Type, default(ReferenceKind).Within(member), into, depth: 0);
    }

    public static void Collect(ref ByteReader reader, StoredType type, ReferenceKind around, List<FoundReference> into, int depth)
    {
        if (type.IsReference)
        {
            if (reader.ReadReference() is { IsEmpty: false } target)
            {
                into.Add(new FoundReference(target, around.Of(type)));
            }
        }
        else if (!Values.IsContainer(type))
        {
            Values.Skip(ref reader, type, depth);
        }
        else
        {
            for (int left = Values.Open(ref reader, type, depth).Count; left > 0; left--)
            {
                CollectFromEntry(ref reader, type, around, into, depth);
            }
        }
    }

    private static void CollectFromEntry(
        ref ByteReader reader, StoredType container, ReferenceKind around, List<FoundReference> into, int depth)
    {
        if (container.Kind == TypeKind.Embedded)
        {
            foreach (var member in container.Named!.Members)
            {
                Collect(ref reader, member.Type, around.Within(member), into, depth + 1);
            }

            return;
        }

        foreach (var part in container.Parts)
        {
            Collect(ref reader, part, around, into, depth);
        }
    }
}
