using System.Collections.Immutable;
using Glo.Generators.Reading;

namespace Glo.Generators.Caching;

/// <summary>
/// The models of one compilation, with enough of its inputs to tell which of them hold for another. It keeps no symbols.
/// </summary>
internal sealed record ProjectReading
{
    public required AssemblyModel Assembly { get; init; }

    /// <summary>The stored types of each file that has any.</summary>
    public ImmutableArray<EquatableArray<StoredType>> TypesByFile
    {
        get
        {
            // A class and a struct of one name are an error, but two symbols. Only the first can have the generated file.
            var ids = new HashSet<string>();
            return [.. Readings.Select(reading => reading.Types).Where(types => types.Count > 0).Select(WithoutNamesakes)];

            EquatableArray<StoredType> WithoutNamesakes(EquatableArray<StoredType> types)
            {
                var kept = types.Where(type => type.Model.Reach == Reach.None || ids.Add(type.Entry.Id)).ToArray();
                return kept.Length == types.Count ? types : new(kept);
            }
        }
    }

    public required string? AssemblyName { get; init; }

    public required CompilationOptions Options { get; init; }

    public required ImmutableArray<MetadataReference> References { get; init; }

    public required HashSet<string> AttributeNames { get; init; }

    public required SourceFile[] Files { get; init; }

    public required FileReading[] Readings { get; init; }

    /// <summary><paramref name="earlier"/> is only a cache: it saves time, and never changes the result.</summary>
    public static ProjectReading Of(Compilation compilation, ProjectReading? earlier, CancellationToken cancellation)
    {
        var known = earlier?.Files.ToDictionary(file => file.Tree) ?? [];
        SourceFile[] files =
            [.. compilation.SyntaxTrees.Select(tree => known.TryGetValue(tree, out var file) ? file : new(tree))];
        return earlier is not null && earlier.HasSettingsOf(compilation) && earlier.ChangedNames(files) is { } names
            ? earlier.Update(files, names, new FileReader(compilation, earlier.AttributeNames, cancellation))
            : ReadAll(compilation, files, cancellation);
    }

    private static ProjectReading ReadAll(Compilation compilation, SourceFile[] files, CancellationToken cancellation)
    {
        var attributeNames = FileReader.AttributeNames(compilation);
        var reader = new FileReader(compilation, attributeNames, cancellation);
        return new ProjectReading
        {
            Assembly = AssemblyReader.Read(compilation),
            AssemblyName = compilation.AssemblyName,
            Options = compilation.Options,
            References = compilation.ExternalReferences,
            AttributeNames = attributeNames,
            Files = files,
            Readings = [.. files.Select(file => reader.Read(file.Tree))],
        };
    }

    private bool HasSettingsOf(Compilation compilation) =>
        AssemblyName == compilation.AssemblyName && Options.Equals(compilation.Options)
        && References.SequenceEqual(compilation.ExternalReferences);

    /// <summary>Gives the names of the members that have changed, or null if the change may reach any type.</summary>
    private HashSet<string>? ChangedNames(SourceFile[] files)
    {
        var names = new HashSet<string>();
        var isContained = files.Length == Files.Length
            && !Files.Zip(files, (old, file) => old == file || FileEdit.KeepsOutline(old.Tree, file.Tree, names)).Contains(false)
            && !files.Any(file => file.UsesInConstants(names));
        return isContained ? names : null;
    }

    private ProjectReading Update(SourceFile[] files, HashSet<string> changedNames, FileReader reader)
    {
        return this with
        {
            Files = files,
            Readings = [.. Readings.Select((reading, at) => reading.Inputs.Any(IsStale) ? ReadAgain(reading, at) : reading)],
        };

        bool IsStale(int at) => files[at] != Files[at] || files[at].Uses(changedNames);

        // Typing in a method's body binds no getter.
        FileReading ReadAgain(FileReading reading, int at) =>
            reader.Read(files[at].Tree, changedNames.Count == 0 && reading.Inputs.All(KeepsProperties) ? reading : null);

        bool KeepsProperties(int at) => files[at] == Files[at] || FileEdit.KeepsProperties(Files[at].Tree, files[at].Tree);
    }
}
