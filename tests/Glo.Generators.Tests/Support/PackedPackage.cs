using System.Text.Json;

namespace Glo.Generators.Tests.Support;

/// <summary>The package, packed from the checkout, and projects that have nothing else of Glo.</summary>
internal sealed class PackedPackage : IDisposable
{
    /// <summary>Differs from the version in Directory.Build.props, as that of a preview would.</summary>
    public const string Version = "9.8.7-test";

    // Glo.Postgres is the smallest package that depends on another.
    private static readonly string[] Projects = ["Runtime", "Postgres", "Generators", "Analyzers", "CodeFixes", "Build"];

    private readonly TemporaryFolder _temp = new();

    public string FileOf(string package) => _temp[$"feed/{package}.{Version}.nupkg"];

    public Task PackAsync()
    {
        var projects = Projects.Select(name => $@"src\Glo.{name}\Glo.{name}.csproj");
        var solution = new { path = Path.Combine(Repository.Root, "Glo.sln"), projects };
        _temp.Write("Packed.slnf", JsonSerializer.Serialize(new { solution }));

        // The build has a folder of its own, so that it neither waits for nor disturbs one in the checkout.
        return Dotnet.RunAsync(
            Repository.Root,
            [
                "pack", _temp["Packed.slnf"], "-c", "Release", "-o", _temp["feed"], "--artifacts-path", _temp["build"],
                "-p:RunAnalyzers=false", $"-p:PackageVersion={Version}",
            ]);
    }

    public TemporaryFolder CreateConsumer()
    {
        var app = new TemporaryFolder();
        app.Write("Program.cs", Repository.Fixture("Consumer").Single());
        app.Write("Shop.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
                <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
                <IsAotCompatible>true</IsAotCompatible>
                <TrimmerSingleWarn>false</TrimmerSingleWarn>
                <NuGetAudit>false</NuGetAudit>
                <RestorePackagesPath>{_temp["packages"]}</RestorePackagesPath>
                <RestoreAdditionalProjectSources>{_temp["feed"]}</RestoreAdditionalProjectSources>
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="Glo.Runtime" Version="{Version}" />
              </ItemGroup>
            </Project>
            """);
        return app;
    }

    public void Dispose() => _temp.Dispose();
}
