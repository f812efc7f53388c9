using System.Net;
using Glo.Model;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;

namespace Glo.Tests.Server;

[Parallelizable(ParallelScope.All)]
[Category("Extended")]
internal sealed class NginxTests : ServerFixture
{
    private static readonly TimeSpan Short = TimeSpan.FromSeconds(2);

    [Test]
    public void AFrozenClientLosesItsLocksAndLearnsWhy()
    {
        var server = Start(options => options.Timeout = Short);
        var nginx = Own(new Nginx(server.Address.Port, "grpc_read_timeout 1h; client_body_timeout 1h;"));
        var network = Own(new Proxy(nginx.Port));
        var direct = Connect(server);
        var frozen = Connect(nginx, port: network.Port).OpenSession();
        var account = new Account();
        frozen.Store(account);
        _ = frozen.Lock(account, LockMode.Exclusive);

        network.SwallowsRequests = true;

        Eventually.Holds(() => direct.GetLocks().Count == 0);
        Assert.That(() => frozen.All<Account>().Count(), Fails<ConnectionException>("raise the server's TimeOutSec"));
        network.Cut();
    }

    [Test]
    public void SessionsAndWatchesNoticeAFrozenServer()
    {
        var network = Own(new Proxy(Start().Address.Port));
        var database = Connect(Own(new Nginx(network.Port, "grpc_read_timeout 1h;")), Short);
        GloSession session = database.OpenSession();
        using var changes = new Inbox<ObjChange>();
        using var watch = session.All<Account>().Watch(changes.Add);
        Assert.That(session.All<Account>().Count(), Is.Zero);

        network.Silence();

        var late = database.OpenSession();
        Assert.That(() => session.All<Account>().Count(), Fails<ConnectionException>("silent for 2 seconds"));
        Assert.That(() => late.All<Account>().Count(), Fails<ConnectionException>("silent for 2 seconds"));
        Assert.That(changes.Take().Kind, Is.EqualTo(ChangeKind.Reload));
        network.Cut();
    }

    [Test]
    public void IdleAndWaitingSessionsAndWatchesOutlastEveryTimeout()
    {
        var server = Start(options => options.Timeout = 1.5 * Short);
        var nginx = Own(new Nginx(server.Address.Port, "grpc_read_timeout 3s; client_body_timeout 3s;"));
        var database = Connect(nginx, 1.5 * Short);
        GloSession idle = database.OpenSession(), waiting = database.OpenSession();
        var account = new Account();
        idle.Store(account);
        _ = idle.Lock(account, LockMode.ReadVsWrite);
        using var changes = new Inbox<ObjChange>();
        using var watch = idle.All<Account>().Watch(changes.Add);

        Assert.That(() => waiting.Delete(account.ObjId), Throws.TypeOf<LockException>());

        idle.Delete(account);
        Assert.That(changes.Take().Kind, Is.EqualTo(ChangeKind.Deleted));
    }

    [Test]
    public async Task NewSessionsAndOtherCallsStartAgainAfterAGoAway()
    {
        var database = Connect(Own(new Nginx(Start().Address.Port, "keepalive_requests 10;")));

        await Parallel.ForAsync(0, 200, new ParallelOptions { MaxDegreeOfParallelism = 50 }, async (_, token) =>
        {
            await using var session = database.OpenSession();
            await session.All<Account>().CountAsync(token);
            await session.StoreAsync(new Account(), cancellationToken: token);
            await database.GetLocksAsync(token);
        });

        Assert.That(await database.OpenSession().All<Account>().CountAsync(), Is.EqualTo(200));
    }

    [Test]
    public void ASessionSendsAnyAmountWithTheManualsConfiguration()
    {
        var session = Connect(Own(new Nginx(Start().Address.Port))).OpenSession();

        StoreMegabytes(session, 3);

        Assert.That(session.All<Lyrics>().Count(), Is.EqualTo(30));
    }

    [Test]
    public void TheBodyLimitIsNamedWhereItEndsASession([Values] bool inTransaction)
    {
        var session = Connect(Own(new Nginx(Start().Address.Port, without: "client_max_body_size"))).OpenSession();
        using var transaction = inTransaction ? session.BeginTransaction() : null;

        Assert.That(() => StoreMegabytes(session, 2),
            Throws.TypeOf(inTransaction ? typeof(ConnectionException) : typeof(CommitOutcomeUnknownException))
                .With.Message.Contains("client_max_body_size 0"));
    }

    [Test]
    public void TheBodyLimitIsNamedWhereItRefusesASchema()
    {
        var nginx = Own(new Nginx(Start().Address.Port, "client_max_body_size 1k;", without: "client_max_body_size"));

        Assert.That(() => Connect(nginx), Fails<ConnectionException>("client_max_body_size 0"));
    }

    [TestCase("192.0.2.5", "192.0.2.5", true)]
    [TestCase("2001:db8::1 | 192.0.2.0/24", "::ffff:192.0.2.5", true)]
    [TestCase("192.0.2.4", "192.0.2.5", false)]
    [TestCase("", "192.0.2.5", false)]
    public void AProxyOnAnotherMachineMayEndTlsOnlyIfItIsNamed(string setting, string proxy, bool isAccepted)
    {
        var named = ReadIni($"TlsProxies={setting}").TlsProxies.ToList();
        var server = Own(new TestServer(
            Folder.Path, options => named.ForEach(options.TlsProxies.Add),
            services => services.AddSingleton<IStartupFilter>(new SeenAs(IPAddress.Parse(proxy)))));
        var nginx = Own(new Nginx(server.Address.Port));

        Assert.That(() => Connect(nginx).OpenSession().Store(new Account()),
            isAccepted ? Throws.Nothing : Fails<AccessDeniedException>("TlsProxies"));
    }

    [Test]
    public void AServerListensBeyondLoopbackWithoutACertificateOnlyForAProxy()
    {
        Assert.That(ReadIni("Address=192.0.2.1\nTlsProxies=192.0.2.5").Address, Is.EqualTo(IPAddress.Parse("192.0.2.1")));
        Assert.That(() => ReadIni("Address=192.0.2.1"), Fails<GloException>("TlsProxies"));
    }

    [Test]
    public void AProxyThatIsNoAddressIsRefused(
        [Values("proxy.invalid", "true", "10.1", "192.0.2.0/33", "192.0.2.5:80")] string text) =>
        Assert.That(() => ReadIni($"TlsProxies={text}"), Fails<GloException>($"'{text}', which is no IP address"));

    private static void StoreMegabytes(GloSession session, int megabytes)
    {
        for (int i = 0; i < megabytes * 10; i++)
        {
            session.Store(new Lyrics { Text = new string('a', 100_000) });
        }
    }

    private GloServerOptions ReadIni(string lines)
    {
        File.WriteAllText(Folder.File("DB.ini"), $"[Server]\nKnownBases=Test\n{lines}");
        return GloServerOptions.FromIni(Folder.File("DB.ini"));
    }

    private GloDatabase Connect(Nginx nginx, TimeSpan? timeout = null, int? port = null) => Own(GloClient.Connect(
        $"https://127.0.0.1:{port ?? nginx.Port}/Test", TestObjCreator.Instance, new GloOptions
        {
            Token = TestServer.Token,
            TrustedCertificate = nginx.Certificate,
            ConnectionTimeout = timeout ?? TimeSpan.FromSeconds(30),
            LockTimeout = 2 * Short,
        }));

    /// <summary>Makes the server take its callers, which are on loopback, for another machine.</summary>
    private sealed class SeenAs(IPAddress address) : IStartupFilter
    {
        public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) => app => next(app.Use((http, rest) =>
        {
            http.Connection.RemoteIpAddress = address;
            return rest(http);
        }));
    }
}
