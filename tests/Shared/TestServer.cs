using Glo.Engine;
using Glo.Server;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace Glo.Tests;

/// <summary>A real GloServer on a free loopback port, within the tests' process.</summary>
internal sealed class TestServer : IDisposable
{
    public const string Token = "the-admin-token";

    private readonly WebApplication _app;
    private bool _isStopped;

    public TestServer(string basePath, Action<GloServerOptions>? configure = null, Action<IServiceCollection>? services = null)
    {
        var options = new GloServerOptions { BasePath = basePath, KnownBases = { "Test" }, AdminToken = Token, Port = 0 };
        configure?.Invoke(options);
        _app = Task.Run(() => OwnServer.StartAsync(options, services ?? (_ => { }))).GetAwaiter().GetResult();
        Address = new Uri(_app.Urls.Single());
    }

    public Uri Address { get; }

    public string Url => $"{Address}Test";

    public int Sessions => _app.Services.GetRequiredService<Clients>().SessionCount;

    public DatabaseEngine Engine =>
        _app.Services.GetRequiredService<Databases>()
            .Find("Test", new GloToken("tests", "x") { Roles = { ["*"] = GloRole.Admin } }, GloRole.Read).Engine;

    public GloDatabase Connect(ObjCreator creator, GloOptions? options = null)
    {
        options ??= new GloOptions();
        options.Token ??= Token;
        return GloClient.Connect(Url, creator, options);
    }

    public void Dispose()
    {
        if (!_isStopped)
        {
            _isStopped = true;
            Task.Run(async () =>
            {
                await _app.StopAsync();
                await _app.DisposeAsync();
            }).Wait();
        }
    }
}
