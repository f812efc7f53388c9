using Glo.Generators.Reading.Members;
using Glo.Generators.Reading.Values;

namespace Glo.Generators.Reading.Indexes;

/// <summary>Follows a member name or a path such as <c>Address.City</c> to the key that it gives.</summary>
internal sealed class KeyPathResolver(MemberCatalog catalog, Compilation compilation)
{
    public KeyPath Resolve(INamedTypeSymbol type, string path)
    {
        var steps = new List<MemberFacts>();
        foreach (var name in path.Split('.'))
        {
            if (steps is [.., var previous] && !previous.Has(MemberTraits.Embedded))
            {
                return KeyPath.Failed($"'{previous.Name}' holds no embedded value to look into", "End the path there");
            }

            var owner = steps.Count == 0 ? type : (INamedTypeSymbol)steps[^1].KeyType!;
            var members = catalog.All(owner).ToList();
            var step = members.Find(member => member.Name == name) ?? members.Find(member => member.StoredName == name);
            if (step is null)
            {
                return KeyPath.Failed(
                    $"'{owner.Short()}' stores no member '{name}'", "Name a field or auto-property that is not [Transient]");
            }

            steps.Add(step);
        }

        return ToKey(steps);
    }

    public KeyPath ToKey(List<MemberFacts> steps)
    {
        var leaf = steps[^1];
        if (leaf.Has(MemberTraits.Embedded))
        {
            return KeyPath.Failed(
                $"'{leaf.Name}' is a whole embedded value",
                $"Use [CompositeIndex] with a path to one of its members, as in \"{leaf.Name}.Member\"");
        }

        if (leaf.KeyType is not { } key)
        {
            return KeyPath.Failed(
                $"the type of '{leaf.Name}' gives no ordered keys",
                "Index a number, text, date, enum or reference, or a list or set of those");
        }

        // The type that declares the member makes a converted key's codec, so the accessor must be able to name that too.
        var isConverted = leaf.Has(MemberTraits.Converted);
        var isCodecHidden = isConverted && leaf.Owner.Visibility(compilation) == Visibility.Hidden;
        var part = new KeyPart(
            string.Join(".", steps.Select(step => step.StoredName)),
            (leaf.Has(MemberTraits.Nullable) ? key.WithNullableAnnotation(NullableAnnotation.Annotated) : key).Annotated(),
            isConverted ? ConvertedCodec(leaf, key) : ValueReader.WithoutConverters.Read(key)?.Codec ?? "null",
            isCodecHidden ? Visibility.Hidden : key.Visibility(compilation));
        return new KeyPath(part, steps.Count(step => step.Has(MemberTraits.Many)), leaf.Has(MemberTraits.Text), null);
    }

    private static string ConvertedCodec(MemberFacts leaf, ITypeSymbol key) =>
        $"({GeneratedNames.Infrastructure}.ValueCodec<{key.Qualified()}>){leaf.Owner.Qualified()}"
        + $".{GeneratedNames.NestedClass(leaf.Owner.StoredKind()!.Value)}.{GeneratedNames.KeyCodec(leaf.StoredName)}";
}
