using Glo.Generators.Caching;
using Glo.Generators.Diagnostics;
using Glo.Generators.Emitting;
using Glo.Generators.Schemas;

namespace Glo.Generators;

/// <summary>Generates a mapping for each persistent class and embedded type, and a creator for each schema.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class GloGenerator : IIncrementalGenerator
{
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        // ForAttributeWithMetadataName would bind every stored type again after each edit, which makes typing lag.
        // Runs may overlap or come in any order: a reading is immutable, and is checked against the compilation at hand.
        ProjectReading? latest = null;
        var project = context.CompilationProvider.Select((compilation, cancellation) =>
        {
            var reading = ProjectReading.Of(compilation, latest, cancellation);
            latest = reading;
            return reading;
        });

        // In two steps, so that a new type moves only the types of its own file.
        var types = project.Select(static (reading, _) => reading.TypesByFile)
            .WithTrackingName(nameof(ProjectReading.TypesByFile))
            .SelectMany(static (files, _) => files)
            .SelectMany(static (file, _) => file);
        var sharedNames = Collect(types, static type => type.Model.Name.Simple)
            .Select(static (names, _) => FileNames.Shared(names));

        RegisterTypes(context, types, sharedNames);
        RegisterSchemas(
            context, Collect(types, static type => type.Entry), project.Select(static (reading, _) => reading.Assembly));
    }

    private static IncrementalValueProvider<EquatableArray<T>> Collect<T>(
        IncrementalValuesProvider<StoredType> types, Func<StoredType, T> select) =>
        types.Select((type, _) => select(type)).Collect().Select(static (all, _) => new EquatableArray<T>([.. all]));

    private static void RegisterTypes(
        IncrementalGeneratorInitializationContext context,
        IncrementalValuesProvider<StoredType> types,
        IncrementalValueProvider<EquatableArray<string>> sharedNames)
    {
        var files = types.Select(static (type, _) => type.Model)
            .Where(static model => model.Reach != Reach.None)
            .Combine(sharedNames)
            .Select(static (pair, _) => (Model: pair.Left, Stem: FileNames.Stem(pair.Left.Name, pair.Right)));

        context.RegisterSourceOutput(files, static (output, file) =>
        {
            output.AddSource(FileNames.OfType(file.Stem), TypeFile.Write(file.Model));
            for (var group = 0; group < file.Model.Initializers.Count; group++)
            {
                output.AddSource(FileNames.OfInitializers(file.Stem, group), InitializerFile.Write(file.Model, group));
            }
        });
    }

    private static void RegisterSchemas(
        IncrementalGeneratorInitializationContext context,
        IncrementalValueProvider<EquatableArray<SchemaEntry>> entries,
        IncrementalValueProvider<AssemblyModel> assembly)
    {
        var schemas = entries.Combine(assembly).SelectMany(static (pair, _) =>
        {
            var builder = new SchemaBuilder(pair.Right, pair.Left, locate: _ => null);
            var sharedNames = FileNames.Shared(builder.Names);
            return builder.Names.Select(
                name => (Schema: builder.Build(name, new Problems()), File: FileNames.OfCreator(name, sharedNames)));
        });

        context.RegisterSourceOutput(
            schemas, static (output, creator) => output.AddSource(creator.File, CreatorFile.Write(creator.Schema)));
        var links = entries.Combine(assembly)
            .Select(static (pair, _) => new SchemaBuilder(pair.Right, pair.Left, locate: _ => null).Link());
        context.RegisterSourceOutput(links, static (output, model) =>
        {
            if (model is not null)
            {
                output.AddSource(LinksFile.Name, LinksFile.Write(model));
            }
        });
        context.RegisterSourceOutput(entries, static (output, all) =>
        {
            if (ExportsFile.Write(all) is { } text)
            {
                output.AddSource(FileNames.Exports, text);
            }
        });
    }
}
