using static Glo.Generators.Emitting.Snippets;
using static Glo.Generators.Models.GeneratedNames;

namespace Glo.Generators.Emitting;

/// <summary>
/// Writes the <c>ByX</c> properties of a class. They stand at the top level, so they cannot name a private type.
/// </summary>
internal static class IndexAccessors
{
    public static void Write(SourceWriter source, TypeModel type)
    {
        var indexes = type.Indexes.Where(index => VisibilityOf(index) != Visibility.Hidden).ToList();
        if (type.Name.Visibility == Visibility.Hidden || (indexes.Count == 0 && type.Reach == Reach.Inside))
        {
            return;
        }

        var header = $"{Modifier(type.Name.Visibility)} static class {type.Name.Simple}Indexes_{Hash(type.Name.Id, 4)}";
        using (source.Line(Hidden).Block(header))
        {
            if (type.Problem is null)
            {
                indexes.ForEach(index => WriteHandle(source, type, index));
            }

            if (indexes.Count > 0)
            {
                WriteProperties(source, type, indexes);
            }

            if (type is { Reach: Reach.Outside, BaseType: null, Problem: { } problem })
            {
                // Without this, each use of ObjId would add an error to the one that matters.
                using (source.Block($"extension({type.Name.Qualified} owner)"))
                {
                    source.Line($"public global::Glo.ObjId ObjId => {Throw(problem)}");
                }
            }
        }
    }

    private static void WriteHandle(SourceWriter source, TypeModel type, IndexModel index) =>
        source.Line($"private static readonly {Infrastructure}.IndexHandle<{KeyType(index)}> {index.Name}Index =")
            .Line($"    new({Literal(type.StoredName)}, {Literal(index.Name)}, {KeyCodecOf(index)});")
            .Gap();

    private static void WriteProperties(SourceWriter source, TypeModel type, List<IndexModel> indexes)
    {
        // A sealed class cannot be a constraint.
        var element = type.IsSealed ? type.Name.Qualified : "T";
        var header = type.IsSealed
            ? $"extension(global::Glo.AllSet<{element}> set)"
            : $"extension<T>(global::Glo.AllSet<T> set) where T : {type.Name.Qualified}";
        using (source.Block(header))
        {
            foreach (var index in indexes)
            {
                var (kind, method) = index.IsUnique ? ("UniqueIndex", "UniqueOn") : ("ObjIndex", "On");
                var body = type.Problem is { } problem ? Throw(problem) : $"{index.Name}Index.{method}(set);";
                var order = string.Join(", then ", index.Parts.Select(part => $"<c>{part.Path}</c>"));
                var indexType = $"global::Glo.{kind}<{element}, {KeyType(index)}>";
                source.Line($"/// <summary>The objects by {order}.</summary>")
                    .Line($"{Modifier(VisibilityOf(index))} {indexType} By{index.Name} => {body}")
                    .Gap();
            }
        }
    }

    private static Visibility VisibilityOf(IndexModel index) => index.Parts.Min(part => part.Visibility);

    private static string Modifier(Visibility visibility) => visibility == Visibility.Public ? "public" : "internal";

    private static string KeyType(IndexModel index) =>
        index.Parts is [var only]
            ? only.Type
            : $"global::Glo.CompositeKey<{string.Join(", ", index.Parts.Select(part => part.Type))}>";

    private static string KeyCodecOf(IndexModel index) =>
        index.Parts is [var only] ? only.Codec : $"{Codecs}.Key({string.Join(", ", index.Parts.Select(part => part.Codec))})";
}
