using static Glo.Generators.Emitting.Snippets;
using static Glo.Generators.Models.GeneratedNames;

namespace Glo.Generators.Emitting;

/// <summary>Writes the file of one persistent class or embedded type.</summary>
internal static class TypeFile
{
    public static string Write(TypeModel type)
    {
        var source = SourceWriter.ForFile();
        if (type.Reach == Reach.Inside)
        {
            using (type.Name.Namespace is { } name ? source.Block($"namespace {name}") : source.Block())
            {
                WriteLevel(source, type, depth: 0);
            }
        }

        if (type.Kind == StoredKind.Persistent)
        {
            IndexAccessors.Write(source, type);
        }

        return source.ToString();
    }

    private static void WriteLevel(SourceWriter source, TypeModel type, int depth)
    {
        var header = Partial(type.Name.Nesting[depth]);
        if (depth < type.Name.Nesting.Count - 1)
        {
            using (source.Block(header))
            {
                WriteRelay(source, type, depth);
                WriteLevel(source, type, depth + 1);
            }
        }
        else if (type.Kind == StoredKind.Persistent)
        {
            using (source.Block($"{header} : {Infrastructure}.IPersistent"))
            {
                WriteIdentity(source, type);
                MappingClass.Write(source, type);
            }
        }
        else
        {
            using (source.Block(header))
            {
                EmbeddedCodecClass.Write(source, type);
            }
        }
    }

    // The creator cannot name a private class, but each outer type can name the next one in.
    private static void WriteRelay(SourceWriter source, TypeModel type, int depth)
    {
        if (type.Kind == StoredKind.Persistent && type.Name.Nesting[depth + 1].Visibility == Visibility.Hidden)
        {
            source.Line(Hidden)
                .Line($"internal static {Infrastructure}.ClassMapping {Relay(type.Name)} => {MappingOf(type.Name, depth)};")
                .Gap();
        }
    }

    private static void WriteIdentity(SourceWriter source, TypeModel type)
    {
        if (type.BaseType is null)
        {
            source.Line("[global::System.Diagnostics.DebuggerBrowsable(global::System.Diagnostics.DebuggerBrowsableState.Never)]")
                .Line($"private {Infrastructure}.ObjState {StateField};").Gap()
                .Line("/// <summary>The object's id, which is empty until it is stored or given one.</summary>")
                .Line($"public global::Glo.ObjId ObjId => {StateField}.Id;").Gap()
                .Line($"ref {Infrastructure}.ObjState {Infrastructure}.IPersistent.State => ref {StateField};").Gap();
        }

        source.Line($"{Infrastructure}.ClassMapping {Infrastructure}.IPersistent.Mapping => {Mapping}.Instance;").Gap();
        if (!type.OnLoaded.IsDeclared)
        {
            source.Line("/// <summary>Runs after the object's members have been loaded. No constructor does.</summary>")
                .Line("partial void OnLoaded();").Gap();
        }
    }
}
