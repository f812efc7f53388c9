using static Glo.Generators.Emitting.Snippets;
using static Glo.Generators.Models.GeneratedNames;

namespace Glo.Generators.Emitting;

/// <summary>Writes a schema's creator, and the attribute from which the build takes its .ini file.</summary>
internal static class CreatorFile
{
    public static string Write(SchemaModel schema)
    {
        var source = SourceWriter.ForFile();
        var name = schema.Name + "ObjCreator";
        if (schema.Problem is null)
        {
            source.Line($"[assembly: {Infrastructure}.SchemaText({Literal(schema.Name)}, global::{name}.Text)]").Gap();
        }

        source.Line($"/// <summary>The schema {schema.Name} and the factory of its classes.</summary>");
        using (source.Block($"public sealed class {name} : global::Glo.ObjCreator"))
        {
            source.Line(Hidden).Line("internal const string Text =").Text(schema.Text);
            source.PrivateConstructor(name, "Text, CreateClasses()");
            var instance = schema.Problem is { } problem ? $"=> {Throw(problem)}" : "{ get; } = new();";
            source.Line("/// <summary>What to pass when you open a database.</summary>")
                .Line($"public static {name} Instance {instance}").Gap()
                .Line($"private static {Infrastructure}.ClassMapping[] CreateClasses() =>")
                .Lines(["[", .. schema.Mappings.Select(mapping => $"    {mapping},"), "];"]);
        }

        return source.ToString();
    }
}
