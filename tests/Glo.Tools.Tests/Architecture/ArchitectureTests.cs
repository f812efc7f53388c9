namespace Glo.Tests.Architecture;

/// <summary>The rules of the picture in docs/architecture.md. A name stands for a file, or for all in a folder.</summary>
internal sealed class ArchitectureTests
{
    /// <summary>What each floor of the runtime may use besides itself and Common.</summary>
    private static readonly Dictionary<string, string[]> Floors = new()
    {
        ["Api"] = ["UpperSeam", "Model"],
        ["UpperSeam"] = ["Model"],
        ["Model"] = [],
        ["Engine"] = ["UpperSeam", "Model", "LowerSeam"],
        ["LowerSeam"] = [],
        ["Storage"] = ["LowerSeam"],
        ["Embedded"] = ["UpperSeam", "Engine", "LowerSeam", "Storage"],
        ["Common"] = [],
    };

    /// <summary>Folders of one floor, lowest first. Each may use only those before it, and the rest of the floor all.</summary>
    private static readonly Dictionary<string, string[]> Steps = new()
    {
        ["Api"] = ["Generic", "Mapping", "Sessions", "Migrations"],
        ["Model"] = ["Schema", "Values", "Keys", "Records", "Columns", "Functions", "Queries", "Oql"],
        ["Engine"] = ["Transactions", "Queries", "Watching"],
    };

    /// <summary>The internal types that each other project may use besides those of Common.</summary>
    private static readonly Dictionary<string, string[]> Projects = new()
    {
        ["Glo.Client"] = ["UpperSeam", "Model", "Storage/Files"],
        ["Glo.Postgres"] = ["LowerSeam", "UpperSeam/IBackend", "Engine/StoreBackend"],
        ["Glo.Server"] = ["UpperSeam", "Model", "Engine", "LowerSeam", "Embedded", "Storage/Files"],
        ["Glo.Hosting"] = ["UpperSeam", "Model", "Embedded"],
        ["Glo.Cli"] = ["UpperSeam", "Model", "Api/Generic", "Embedded", "Storage/Files"],
        ["Glo.Explorer"] = ["UpperSeam", "Model", "Api/Generic"],
    };

    private static readonly Lazy<IReadOnlyList<Use>> Uses = new(() => SourceMap.Read(Projects.Keys));

    [Test]
    public void EveryFileIsOnAFloor() =>
        Assert.That(Uses.Value.Select(use => use.Used.Split('/')[0]).Distinct(), Is.EquivalentTo(Floors.Keys));

    [Test]
    public void AFloorUsesOnlyWhatItMay([ValueSource(nameof(FloorNames))] string floor)
    {
        // Opening a folder is the one call that has to name an engine and a store.
        var uses = UsesBy(floor).Where(use => !(use.User == "Api/GloDatabase" && IsIn(use.Used, "Embedded")));

        Assert.That(Outside(uses, [floor, "Common", .. Floors[floor]]), Is.Empty);
    }

    [Test]
    public void TheFoldersOfAFloorHaveNoCycle([ValueSource(nameof(FloorsWithSteps))] string floor)
    {
        string[] folders = [.. Steps[floor].Select(folder => $"{floor}/{folder}")];

        Assert.That(
            folders.Select((folder, i) => Outside(UsesBy(folder).Where(use => IsIn(use.Used, floor)), folders[..(i + 1)])),
            Has.All.Empty);
    }

    [Test]
    public void NoPartOfASessionLooksUpAnotherThroughItsCore()
    {
        string[] parts = ["Core", "Lambdas", "Loading", "Locks", "Saving", "Tracking", "Transactions", "Watches"];

        Assert.That(
            parts.SelectMany(part => UsesBy($"Api/Sessions/{part}")).Where(use => use.Used == "Api/Sessions/SessionCore"),
            Is.Empty);
    }

    [Test]
    public void AnotherProjectUsesOnlyTheInternalsThatItMay([ValueSource(nameof(ProjectNames))] string project) =>
        Assert.That(Outside(UsesBy(project).Where(use => !use.IsPublic), ["Common", .. Projects[project]]), Is.Empty);

    [Test]
    public void EveryProjectThatSeesInternalsHasARule()
    {
        var friends = typeof(GloDatabase).Assembly.GetCustomAttributes(inherit: false)
            .OfType<System.Runtime.CompilerServices.InternalsVisibleToAttribute>().Select(friend => friend.AssemblyName);

        Assert.That(friends.Where(name => !name.EndsWith(".Tests", StringComparison.Ordinal)), Is.EquivalentTo(Projects.Keys));
    }

    /// <summary>The compiler moves such code to types of its own.</summary>
    [TestCase("Engine/Queries/CursorMover", "Engine/Queries/Streams/WindowStream")]
    [TestCase("Api/Migrations/MigrationRunner", "Model/Schema/Discards")]
    public void UsesWithinAsyncMethodsAndLambdasAreSeen(string user, string used) =>
        Assert.That(UsesBy(user).Select(use => use.Used), Does.Contain(used));

    private static string[] FloorNames() => [.. Floors.Keys];

    private static string[] FloorsWithSteps() => [.. Steps.Keys];

    private static string[] ProjectNames() => [.. Projects.Keys];

    private static bool IsIn(string file, string name) => file == name || file.StartsWith($"{name}/", StringComparison.Ordinal);

    private static List<Use> UsesBy(string name)
    {
        List<Use> uses = [.. Uses.Value.Where(use => IsIn(use.User, name))];
        Assert.That(uses, Is.Not.Empty, $"There is no {name}.");
        return uses;
    }

    private static string Outside(IEnumerable<Use> uses, string[] allowed) => string.Concat(
        uses.Where(use => !allowed.Any(name => IsIn(use.Used, name))).Select(use => $"\n{use.User} uses {use.Used}"));
}
