using System.Text;
using Glo.Embedded;
using Glo.Hosting;
using Glo.Model;
using Glo.Tests.Server;

namespace Glo.Tests.Hosting;

internal sealed class IniTests : ServerFixture
{
    private string Ini => Folder.File("DB.ini");

    [Test]
    public void TheSameProgramRunsOnAFolderAServerAndPostgres([Values("folder", "server", "postgres")] string place)
    {
        File.WriteAllText(Folder.File("token"), $"{TestServer.Token}\r\n");
        File.WriteAllText(Ini, "[Database]\nTokenFile=token\nLocation=" + place switch
        {
            "folder" => "data\\test",
            "server" => Start().Url,
            _ => Own(new PostgresSchema()).Location,
        });

        for (int run = 1; run <= 2; run++)
        {
            using var database = GloIni.Open(TestObjCreator.Instance, Ini);
            database.OpenSession().Store(new Account());
            Assert.That(database.OpenSession().All<Account>().Count(), Is.EqualTo(run));
        }

        Assert.That(Directory.Exists(Folder.File("data/test")), Is.EqualTo(place == "folder"));
    }

    [TestCase("utf-8", true)]
    [TestCase("utf-8", false)]
    [TestCase("utf-16", true)]
    [TestCase("utf-16", false)]
    [TestCase("utf-16BE", true)]
    [TestCase("utf-16BE", false)]
    [TestCase("utf-32", true)]
    [TestCase("latin1", false)]
    public void EveryEncodingReadsAlike(string name, bool isMarked)
    {
        var encoding = Encoding.GetEncoding(name);
        File.WriteAllBytes(
            Ini, [.. isMarked ? encoding.GetPreamble() : [], .. encoding.GetBytes("[Database]\r\nLocation=Größe\r\n")]);

        Assert.That(LocationInFile(), Is.EqualTo(Folder.File("Größe")));
    }

    [TestCase("[database]\rLOCATION=my data")]
    [TestCase("; about\n# more\n\n  [ Database ]  ; here\n\tLocation  =  my data   ; the folder\n")]
    [TestCase("[Database]\nLocation=\"my data\" # quoted")]
    [TestCase("[Database]\nLocation='my data'\nToken=")]
    [TestCase("[Database]\nLocation=\u201Cmy data\u201D")]
    [TestCase("[Server]\nPort=4000\n[Database]\nLocation=./my data\u00A0\n\u001A")]
    public void EverySpellingReadsAlike(string text)
    {
        File.WriteAllText(Ini, text);

        Assert.That(LocationInFile(), Is.EqualTo(Folder.File("my data")));
    }

    [TestCase("[Database]\nLocaton=data", "line 2: Locaton is no key of [Database]. Did you mean Location?")]
    [TestCase("[Database]\nLocation=a\n\nlocation=b", "line 4: location was already set")]
    [TestCase("[Database]\nLocation=a\nCacheSizeMB=lots", "line 3: CacheSizeMB is 'lots'")]
    [TestCase("[Database]\nLocation=\"a", "line 2: Location starts with a quote")]
    [TestCase("[Database]\nLocation=a;note", "line 2: Location has a ;")]
    [TestCase("[Database]\nLocation=a\nToken=#abc", "line 3: Token starts with #")]
    [TestCase("[Database]\nLocation=htp://127.0.0.1/Music", "line 2: Location is not valid")]
    [TestCase("[Database]\nLocation=localhost:4000/Music", "line 2: Location is not valid")]
    [TestCase("[Database]\nLocation=http://127.0.0.1:4000", "line 2: Location is not valid")]
    [TestCase("[Database]\nLocation=http://127.0.0.1/Music\nTokenFile=none", "line 3: TokenFile names")]
    [TestCase("[Database]\nLocation", "line 2 is no [Section]")]
    [TestCase("Location=data", "line 1: Location comes before any section")]
    [TestCase("[Databse]\nLocation=data", "line 1: [Databse] is no section")]
    [TestCase("[Database]\nLocation=", "line 1: [Database] has no Location")]
    [TestCase("", "has no [Database] section")]
    public void AMistakeIsNamedWithItsLine(string text, string message)
    {
        File.WriteAllText(Ini, text);

        Assert.That(() => DatabaseSettings.FromIni(Ini), Fails<GloException>(message));
    }

    [TestCase("Port=70000", "line 3: Port is '70000'")]
    [TestCase("Address=0.0.0.0", "line 3: Address reaches beyond this machine, which needs TLS")]
    [TestCase("TimeOutSec=-1", "line 3: TimeOutSec")]
    [TestCase("Certificate=none.pem", "line 3: Certificate names")]
    [TestCase("[Token.app]\nToken=x\nMusik=read", "line 5: Musik is no key of [Token.app]. Did you mean Music?")]
    [TestCase("[Token.app]\nToken=x\nMusic=2", "line 5: Music is '2', and must be none, read, write or admin")]
    [TestCase("[Token.app]\nMusic=read", "line 3: [Token.app] has neither Token nor TokenFile")]
    [TestCase("[Base.Music]\nLocation=../elsewhere", "line 4: Location must be a PostgreSQL location")]
    public void AMistakeInAServersSectionsIsNamedWithItsLine(string text, string message)
    {
        File.WriteAllText(Ini, $"[Server]\nKnownBases=Music\n{text}");

        Assert.That(() => GloServerOptions.FromIni(Ini), Fails<GloException>(message));
    }

    [Test]
    public void AServerReadsTheKeysOfGlobalObjectsAndItsTokens()
    {
        File.WriteAllText(
            Ini, "[Server]\nPort=4100\nBasePath=bases\nKnownBases=Music | Board|\nTimeOutSec=0\n[Token.app]\nToken=x\n*=Read\nboard=write");

        var options = GloServerOptions.FromIni(Ini);
        Assert.That(
            (options.Address, options.Port, options.BasePath, string.Join(' ', options.KnownBases), options.Timeout),
            Is.EqualTo((System.Net.IPAddress.Loopback, 4100, Folder.File("bases"), "Music Board", Timeout.InfiniteTimeSpan)));
        Assert.That(
            options.KnownBases.Select(options.Tokens.Single().RoleFor), Is.EqualTo((GloRole[])[GloRole.Read, GloRole.Write]));
    }

    private string LocationInFile() => ((FolderBackend)DatabaseSettings.FromIni(Ini).Backend).Folder.Path;
}
