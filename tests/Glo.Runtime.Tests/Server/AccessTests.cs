using System.Net;
using System.Security.Cryptography.X509Certificates;
using Glo.Server;
using Glo.Tests.Schema;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Glo.Tests.Server;

internal sealed class AccessTests : ServerFixture
{
    [TestCase("", "needs a token")]
    [TestCase("guess", "does not know this token")]
    [TestCase("two words", "has a space")]
    [TestCase("stranger", "has no role for 'Test'")]
    public void AMissingOrWrongTokenIsRefusedWhileOthersGoOn(string token, string message)
    {
        var server = StartWithRoles();
        using var session = Connect(server).OpenSession();
        session.Store(new Account());

        Assert.That(() => Connect(server, token), Fails<AccessDeniedException>(message));
        Assert.That(session.All<Account>().Count(), Is.EqualTo(1));
    }

    [Test]
    public void AReaderReadsAndWatchesButNeitherWritesNorLocks()
    {
        var server = StartWithRoles();
        using GloSession admin = Connect(server).OpenSession(), reader = Connect(server, "reader").OpenSession();
        using var changes = new Inbox<ObjChange>();
        using var watch = reader.All<Account>().Watch(changes.Add);
        admin.Store(new Account());
        var account = reader.Get<Account>(changes.Take().ObjId)!;
        account.Balance = 1;

        Action[] denied =
        [
            () => reader.Store(account), () => reader.Store(new Account()), () => reader.Delete(account),
            () => reader.Lock(account, LockMode.ReadVsDelete),
        ];
        Assert.That(denied, Has.All.Matches(Fails<AccessDeniedException>("has the role read for 'Test', and this needs write")));
        Assert.That((reader.IsPossible(account, Access.Write), admin.All<Account>().Single().Balance), Is.EqualTo((false, 0L)));
    }

    [Test]
    public void OnlyAnAdminCreatesChangesOrMaintainsADatabase()
    {
        var server = StartWithRoles();
        GloOptions writer = new() { Token = "writer" };
        Assert.That(() => server.Connect(FirstObjCreator.Instance, writer), Fails<GloException>("does not exist yet"));
        Assert.That(Folder.File("Test"), Does.Not.Exist);

        server.Connect(FirstObjCreator.Instance).Dispose();
        using var database = server.Connect(FirstObjCreator.Instance, writer);
        database.OpenSession().Store(new First.Person { Name = "Ada" });

        Assert.That(() => server.Connect(SecondObjCreator.Instance, writer),
            Fails<AccessDeniedException>("change the database's schema"));
        Action[] maintenance = [() => database.Check(), () => database.Compact(), () => database.Backup(Folder.File("copy"))];
        Assert.That(maintenance, Has.All.Matches(Fails<AccessDeniedException>("needs admin")));
    }

    [TestCase("Other")]
    [TestCase("..%2F..%2Fescaped")]
    [TestCase("..%5Cescaped")]
    [TestCase("glo.token")]
    public void ANameThatIsNotKnownOpensNothing(string name)
    {
        var server = Start(options => options.BasePath = Folder.File("a/b"));

        Assert.That(
            () => GloClient.Connect(
                $"{server.Address}{name}", TestObjCreator.Instance, new GloOptions { Token = TestServer.Token }),
            Fails<GloException>("has no database"));
        Assert.That(Directory.GetFileSystemEntries(Folder.Path), Is.Empty);
    }

    [TestCase("../up")]
    [TestCase("/etc")]
    [TestCase("..")]
    [TestCase("a\\b")]
    public void AKnownNameCannotLeaveTheBasePath(string name) =>
        Assert.That(() => Start(options => options.KnownBases.Add(name)), Fails<GloException>("is no name of a database"));

    [Test]
    public void AServerWithoutATokenMakesOneThatOnlyItsOwnerCanReadAndKeepsIt()
    {
        string path = Folder.File(Tokens.FileName);
        Start(options => options.AdminToken = "").Dispose();
        string token = File.ReadAllText(path).Trim();

        Assert.That(token, Has.Length.EqualTo(64));
        Assert.That(
            OperatingSystem.IsWindows() || File.GetUnixFileMode(path) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
        Assert.That(Connect(Start(options => options.AdminToken = ""), token).GetLocks(), Is.Empty);
    }

    [Test]
    public void OverTlsOnlyATrustedCertificateIsAccepted()
    {
        using X509Certificate2 own = TestCertificate.Create(out string key), other = TestCertificate.Create(out _);
        File.WriteAllText(Folder.File("server.crt"), own.ExportCertificatePem());
        File.WriteAllText(Folder.File("server.key"), key);
        File.WriteAllText(Folder.File("DB.ini"), "[Server]\nKnownBases=Test\nCertificate=server.crt\nCertificateKey=server.key");
        var server = Start(options => options.Certificates = GloServerOptions.FromIni(Folder.File("DB.ini")).Certificates);

        using var database = server.Connect(TestObjCreator.Instance, new GloOptions { TrustedCertificate = own });
        database.OpenSession().Store(new Account());
        Assert.That(server.Address.Scheme, Is.EqualTo("https"));
        Assert.That(() => server.Connect(TestObjCreator.Instance, new GloOptions { TrustedCertificate = other }),
            Fails<ConnectionException>("certificate"));
    }

    [Test]
    public void AClientSendsNoTokenToAnotherMachineInTheClear() =>
        Assert.That(() => new Glo.Client.ServerBackend("http://db.invalid:4000/Test"), Fails<GloException>("unencrypted"));

    [Test]
    public async Task AnApplicationHostsAServerThatRefusesOtherMachinesWithoutTls()
    {
        var caller = IPAddress.Loopback;
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0, port => port.Protocols = HttpProtocols.Http2));
        builder.Services.AddRoutingCore()
            .AddGloServer(new GloServerOptions { BasePath = Folder.Path, KnownBases = { "Test" }, AdminToken = "t" });
        await using var app = builder.Build();
        app.Use((http, next) =>
        {
            http.Connection.RemoteIpAddress = caller;
            return next(http);
        });
        app.MapGloServer();
        await app.StartAsync();

        await using var database =
            await GloClient.ConnectAsync($"{app.Urls.Single()}/test", TestObjCreator.Instance, new GloOptions { Token = "t" });
        await database.OpenSession().StoreAsync(new Account());
        caller = IPAddress.Parse("192.0.2.1");
        Assert.That(() => database.OpenSession().All<Account>().Count(), Fails<AccessDeniedException>("only over TLS"));
        await app.StopAsync();
    }

    private TestServer StartWithRoles() => Start(options =>
    {
        options.Tokens.Add(new GloToken("reports", "reader") { Roles = { ["*"] = GloRole.Admin, ["Test"] = GloRole.Read } });
        options.Tokens.Add(new GloToken("shop", "writer") { Roles = { ["test"] = GloRole.Write } });
        options.Tokens.Add(new GloToken("other", "stranger") { Roles = { ["Other"] = GloRole.Admin } });
    });
}
