using static Glo.Generators.Emitting.Snippets;

namespace Glo.Generators.Emitting;

/// <summary>
/// Repeats the initializers of one part of a type. They get a file of their own, with the usings and namespaces of the file
/// that they came from, so that every name in them means what it meant there.
/// </summary>
internal static class InitializerFile
{
    private const string Owner = "gloOwner";

    public static string MethodName(int group) => $"GloInitialize{group + 1}";

    public static string Write(TypeModel type, int group)
    {
        var source = SourceWriter.ForFile();
        var (scopes, initializers, isUnsafe) = type.Initializers[group];
        foreach (var scope in scopes)
        {
            if (scope.Namespace is not null)
            {
                source.Open($"namespace {scope.Namespace}");
            }

            source.Lines(scope.Directives).Gap();
        }

        var method = $"private static {(isUnsafe ? "unsafe " : "")}void {MethodName(group)}({Parameter(type, Owner)})";
        using (source.Block([.. type.Name.Nesting.Select(Partial), method]))
        {
            WriteAssignments(source, type, initializers);
        }

        source.Close(scopes.Count(scope => scope.Namespace is not null));
        return source.ToString();
    }

    private static void WriteAssignments(SourceWriter source, TypeModel type, EquatableArray<Initializer> initializers)
    {
        // Each has a block, as the variables that an initializer declares are its own.
        foreach (var (field, expression) in initializers)
        {
            using (source.Block($"// {field.Name}"))
            {
                if (field.Access == FieldAccess.ReadWrite)
                {
                    source.Line($"{Owner}.{GeneratedNames.Escape(field.Name)} = {expression};");
                }
                else
                {
                    source.Line($"GloField({Argument(type, Owner)}) = {expression};").Gap()
                        .Lines(Accessor(type, field, "static", "GloField"));
                }
            }
        }
    }
}
