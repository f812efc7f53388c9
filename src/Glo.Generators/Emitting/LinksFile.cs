using static Glo.Generators.Emitting.Snippets;
using static Glo.Generators.Models.GeneratedNames;

namespace Glo.Generators.Emitting;

/// <summary>Writes the registration of what a library's creator cannot know: the classes of other assemblies.</summary>
internal static class LinksFile
{
    public const string Name = "GloLinks" + FileSuffix;

    private const string Registry = Infrastructure + ".LinkedSchemas";

    public static string Write(LinkModel links)
    {
        var source = SourceWriter.ForFile();
        using (source.Block("file static class GloLinks"))
        {
            for (var i = 0; i < links.Extended.Count; i++)
            {
                source.Line($"private const string Text{i} =").Text(links.Extended[i].Text);
                source.Gap();
            }

            source.Line("[global::System.Runtime.CompilerServices.ModuleInitializer]");
            using (source.Block("internal static void Register()"))
            {
                source.Lines(links.Classes.Select(classes =>
                    $"{Registry}.AddClasses({Literal(classes.Assembly)}, {Literal(classes.Schema)}, "
                    + $"[{string.Join(", ", classes.Names.Select(Literal))}]);"));
                for (var i = 0; i < links.Extended.Count; i++)
                {
                    source.Line($"{Registry}.AddExtension({Literal(links.Extended[i].Name)}, Text{i}, static () =>")
                        .Lines(["[", .. links.Extended[i].Mappings.Select(mapping => $"    {mapping},"), "]);"]);
                }
            }
        }

        return source.ToString();
    }
}
