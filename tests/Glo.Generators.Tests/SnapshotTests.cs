using Glo.Generators.Tests.Support;

namespace Glo.Generators.Tests;

[Parallelizable(ParallelScope.All)]
public class SnapshotTests
{
    [OneTimeSetUp]
    public void EnableVerify() => VerifySourceGenerators.Initialize();

    [TestCase("Music")]
    [TestCase("Values")]
    [TestCase("Members")]
    [TestCase("Names")]
    [TestCase("Transients")]
    [TestCase("Library")]
    [TestCase("Computed")]
    public Task GeneratedCodeIsAsReviewedAndCompilesCleanly(string fixture) =>
        Verify(fixture, new TestProject(Repository.Fixture(fixture)));

    [Test]
    public Task CodeForBasesInAnotherAssemblyIsAsReviewedAndCompilesCleanly()
    {
        var library = new TestProject(Repository.Fixture("Library")) { Name = "Library" }.Build();
        return Verify(
            "Extension", new TestProject(Repository.Fixture("Extension")) { References = [library.AsReferenceAssembly()] });
    }

    private static async Task Verify(string name, TestProject project)
    {
        var build = project.Build().AssertClean();
        var settings = new VerifySettings();
        settings.UseFileName(name);
        settings.UseUniqueDirectory();

        // The verifier's shorter constructor would write every generated file to one snapshot.
        var thisFile = Path.Combine(Repository.TestProject, "SnapshotTests.cs");
        using var verifier = new InnerVerifier(thisFile, settings, nameof(SnapshotTests), name, null, new PathInfo("Snapshots"));
        await verifier.Verify(build.Driver);
    }
}
