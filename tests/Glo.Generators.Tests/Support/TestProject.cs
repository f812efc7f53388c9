using System.Collections.Immutable;
using Basic.Reference.Assemblies;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Glo.Generators.Tests.Support;

/// <summary>
/// A user's project, in memory and at its strictest: nullable, all warnings, doc comments checked, no unsafe code.
/// </summary>
internal sealed record TestProject(params string[] Sources)
{
    private const string Usings = """
        global using System;
        global using System.Collections.Generic;
        global using System.Linq;
        global using Glo;
        """;

    private static readonly ImmutableArray<MetadataReference> Libraries =
    [
        .. Net100.References.All,
        MetadataReference.CreateFromFile(typeof(ObjId).Assembly.Location),
        MetadataReference.CreateFromFile(typeof(Assert).Assembly.Location),
    ];

    public string Name { get; init; } = "Test";

    public MetadataReference[] References { get; init; } = [];

    public ISourceGenerator[] Generators { get; init; } = [new GloGenerator().AsSourceGenerator()];

    public CSharpParseOptions ParseOptions { get; init; } = new(LanguageVersion.CSharp14, DocumentationMode.Diagnose);

    public bool ChecksOverflow { get; init; }

    public CSharpCompilation Compile() => CSharpCompilation.Create(
        Name,
        Sources.Append(Usings).Select((source, index) => CSharpSyntaxTree.ParseText(source, ParseOptions, $"Source{index}.cs")),
        Libraries.AddRange(References),
        new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary,
            checkOverflow: ChecksOverflow,
            nullableContextOptions: NullableContextOptions.Enable,
            warningLevel: 9999));

    public GeneratorDriver CreateDriver(bool trackSteps = false) => CSharpGeneratorDriver.Create(
        Generators, parseOptions: ParseOptions, driverOptions: new(IncrementalGeneratorOutputKind.None, trackSteps));

    public Build Build()
    {
        var driver = CreateDriver().RunGeneratorsAndUpdateCompilation(Compile(), out var output, out var failures);
        Assert.That(failures, Is.Empty);
        return new Build(driver, output);
    }
}
