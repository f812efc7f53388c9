using System.Collections.Concurrent;
using System.ComponentModel;
using Glo.Model;

namespace Glo.Infrastructure;

/// <summary>
/// For generated code. A library's creator cannot know the assemblies that build on it, so whoever references both says here
/// which classes they have.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class LinkedSchemas
{
    private static readonly ConcurrentQueue<(string Assembly, string Schema, string[] Names)> Classes = [];
    private static readonly ConcurrentQueue<(string Schema, Lazy<ObjCreator> Creator)> Extensions = [];

    /// <summary>Lists the stored names of the classes that an assembly has in a schema.</summary>
    public static void AddClasses(string assembly, string schema, string[] names) => Classes.Enqueue((assembly, schema, names));

    /// <summary>Gives the text and the classes of a library's schema, together with its subclasses in other assemblies.</summary>
    public static void AddExtension(string schema, string text, Func<ClassMapping[]> classes) =>
        Extensions.Enqueue((schema, new Lazy<ObjCreator>(() => new ExtendedCreator(text, classes()))));

    /// <summary>The creator itself, unless the program has further subclasses of its classes.</summary>
    internal static ObjCreator Extend(ObjCreator creator) => Extensions
        .Where(extension => creator.GetType().Name == $"{extension.Schema}ObjCreator")
        .Select(extension => extension.Creator.Value)
        .Where(extended => !creator.Classes.Except(extended.Classes).Any())
        .Prepend(creator)
        .MaxBy(candidate => candidate.Classes.Count)!;

    /// <summary>A refusal that does not advise to discard a class which another assembly has, or null if none has.</summary>
    internal static SchemaMismatchException? Explain(SchemaMismatchException refusal, ObjCreator creator)
    {
        string? own = creator.GetType().Assembly.GetName().Name;
        var found = Classes.Where(each => each.Assembly != own)
            .SelectMany(each => each.Names, (each, name) => (each.Assembly, each.Schema, Name: name))
            .FirstOrDefault(each => SchemaComparison.SaysIsGone(refusal, each.Name));
        return found.Name is null ? null : new SchemaMismatchException(
            $"{SchemaComparison.FindingsOf(refusal)}The assembly {found.Assembly} has a class {found.Name}, in schema "
            + $"{found.Schema}, which the schema that was opened does not take in. Open the database with the creator of a "
            + $"schema that has all its classes, such as {found.Schema}ObjCreator, or let one of the program's classes refer to "
            + $"{found.Name}. Only if that is another class of the same name, give up the stored one in a migration.");
    }

    private sealed class ExtendedCreator(string text, ClassMapping[] classes) : ObjCreator(text, classes);
}
