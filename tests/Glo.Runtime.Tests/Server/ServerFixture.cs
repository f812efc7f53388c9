namespace Glo.Tests.Server;

/// <summary>Gives each test a folder for servers, and closes what it opens.</summary>
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal abstract class ServerFixture : IDisposable
{
    private readonly Stack<IDisposable> _opened = [];

    protected ServerFixture() => Folder = Own(new TempFolder());

    protected TempFolder Folder { get; }

    public void Dispose() => _opened.ToList().ForEach(each => each.Dispose());

    protected static NUnit.Framework.Constraints.ContainsConstraint Fails<T>(string message)
        where T : Exception => Throws.TypeOf<T>().With.Message.Contains(message);

    protected T Own<T>(T resource)
        where T : IDisposable
    {
        _opened.Push(resource);
        return resource;
    }

    protected TestServer Start(Action<GloServerOptions>? configure = null) => Own(new TestServer(Folder.Path, configure));

    protected GloDatabase Connect(TestServer server, string? token = null) =>
        Own(server.Connect(TestObjCreator.Instance, new GloOptions { Token = token }));

    protected GloDatabase Connect(Proxy network, GloOptions? options = null)
    {
        options ??= new GloOptions();
        options.Token = TestServer.Token;
        return Own(GloClient.Connect($"http://127.0.0.1:{network.Port}/Test", TestObjCreator.Instance, options));
    }
}
