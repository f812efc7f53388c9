using Glo.Cli;

namespace Glo.Tests;

/// <summary>What a run of the tool gave.</summary>
internal sealed record ToolRun(int ExitCode, string Output, string Errors)
{
    public string[] Lines => Output.ReplaceLineEndings("\n").TrimEnd('\n').Split('\n');

    public ToolRun Succeeded()
    {
        Assert.That(ExitCode, Is.Zero, Errors);
        return this;
    }

    public void Failed(ExitCode code, string message)
    {
        Assert.That(Errors, Does.Contain(message).And.Not.Contain("   at "));
        Assert.That(((ExitCode)ExitCode, Output), Is.EqualTo((code, "")));
    }
}

/// <summary>Gives each test a folder, runs the tool within this process, and closes what the test opens.</summary>
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal abstract class ToolFixture : IDisposable
{
    private readonly Stack<IDisposable> _opened = [];

    protected ToolFixture() => Folder = Own(new TempFolder());

    protected TempFolder Folder { get; }

    protected string Db => Folder.File("db");

    public void Dispose() => _opened.ToList().ForEach(each => each.Dispose());

    protected static ToolRun Glo(params string[] arguments)
    {
        using StringWriter output = new(), errors = new();
        int code = GloTool.RunAsync(arguments, new Terminal(output, errors, showsTables: false, showsProgress: false))
            .GetAwaiter().GetResult();
        return new ToolRun(code, $"{output}", $"{errors}");
    }

    protected T Own<T>(T resource)
        where T : IDisposable
    {
        _opened.Push(resource);
        return resource;
    }

    /// <summary>Stores objects in the test's folder database, and closes that.</summary>
    protected void Stored(params IEnumerable<object> objects) => With(session => session.StoreAll(objects));

    protected void With(Action<GloSession> use)
    {
        using var database = GloDatabase.Open(Db, ShopObjCreator.Instance);
        use(database.OpenSession());
        database.Check();
    }

    /// <summary>A DB.ini that names a place, with the token of the tests' servers.</summary>
    protected string IniFor(string location)
    {
        string path = Folder.File($"{Guid.NewGuid():N}.ini");
        File.WriteAllText(path, $"[Database]\nLocation=\"{location}\"\nToken={TestServer.Token}");
        return path;
    }

    /// <summary>A DB.ini that names a new place of a kind.</summary>
    protected string NewPlace(string kind) => IniFor(kind switch
    {
        "folder" => Folder.File($"{Guid.NewGuid():N}"),
        "server" => Own(new TestServer(Folder.File($"{Guid.NewGuid():N}"))).Url,
        _ => Own(new PostgresSchema()).Location,
    });
}
