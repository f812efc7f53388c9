using static Glo.Generators.Models.GeneratedNames;

namespace Glo.Generators.Emitting;

/// <summary>Names the generated files. The compiler ignores case in these names, and fails on a duplicate.</summary>
internal static class FileNames
{
    public const string Exports = "GloExports" + FileSuffix;

    /// <summary>Gives the names that occur more than once.</summary>
    public static EquatableArray<string> Shared(IEnumerable<string> names) =>
    [
        .. names.GroupBy(name => name, StringComparer.OrdinalIgnoreCase)
            .Where(same => same.Count() > 1)
            .Select(same => same.Key),
    ];

    public static string Stem(TypeName type, EquatableArray<string> shared) =>
        FilePrefix + Distinguish(type.Simple, type.Id, shared);

    public static string OfType(string stem) => stem + FileSuffix;

    public static string OfInitializers(string stem, int group) => $"{stem}.Initializers{group + 1}{FileSuffix}";

    public static string OfCreator(string schema, EquatableArray<string> shared) =>
        $"{Distinguish(schema, schema, shared)}ObjCreator{FileSuffix}";

    private static string Distinguish(string name, string identity, EquatableArray<string> shared) =>
        shared.Contains(name, StringComparer.OrdinalIgnoreCase) ? $"{name}.{Hash(identity, 4)}" : name;
}
