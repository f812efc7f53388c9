using Glo.Client;
using Glo.Common;
using Glo.Model;
using Glo.Protocol;
using Glo.Protocol.Messages;
using Glo.UpperSeam;
using Google.Protobuf;
using Grpc.Core;
using Aggregate = Glo.Protocol.Messages.Aggregate;
using KeyFilter = Glo.Protocol.Messages.KeyFilter;
using Node = Glo.Protocol.Messages.Node;
using Query = Glo.Protocol.Messages.Query;

namespace Glo.Tests.Server;

/// <summary>A client with bugs sends what generated code never would. It is refused, and the database stays sound.</summary>
internal sealed class BadRequestTests : ServerFixture
{
    private const int MessageLimit = 1024 * 1024;

    private readonly TestServer _server;
    private readonly GloDatabase _database;
    private readonly GloSession _bystander;
    private readonly Album _album = Album.Of("One", "track");
    private readonly Document _document = new() { Body = new Blob([1, 2, 3]) };

    public BadRequestTests()
    {
        _server = Start(options => options.MaxMessageBytes = MessageLimit);
        _database = Connect(_server);
        _bystander = _database.OpenSession();
        _bystander.StoreAll([_album, _document]);
    }

    [TearDown]
    public void OthersGoOnAndNothingIsDamaged()
    {
        _bystander.Store(new Account());
        _database.Check();
    }

    [TestCase("Account", new byte[0], "fewer bytes")]
    [TestCase("Account", new byte[] { 2, 0 }, "bytes after its last member")]
    [TestCase("Account", new byte[] { 0x82, 0 }, "leading zeros")]
    [TestCase("Artist", new byte[] { 3, 0xFF, 0 }, "text that is not valid")]
    [TestCase("Artist", new byte[] { 1, 0xFF, 0xFF, 0xFF, 0xFF, 0x7F }, "out of range")]
    [TestCase("Link", new byte[] { 0, 1, 1 }, "wrong class")]
    [TestCase("Town", new byte[] { 1, 1, 3 }, "wrong kind")]
    [TestCase("Town", new byte[] { 1, 3, 11, 0, 0 }, "null key")]
    [TestCase("Town", new byte[] { 1, 0xFB, 0x7F, 3 }, "longer than the record")]
    public void AMalformedRecordIsRefused(string className, byte[] members, string finding) =>
        Assert.That(() => Store(Insert(NewId(className), members)), Fails<GloException>(finding));

    [Test]
    public void AnIdThatIsTakenRepeatedOrNeverGivenIsRefused()
    {
        var (id, artist) = (NewId("Account"), _album.Artist.ObjId);
        Assert.That(() => Store(Insert(artist, [1, 0])), Throws.TypeOf<ConflictException>());
        Assert.That(() => Store(Insert(id, [0]), Insert(id, [2])), Fails<GloException>("comes twice"));
        Assert.That(() => Store(Insert(new ObjId(id.ClassId, 1L << 40), [0])), Fails<GloException>("has not given"));
        Assert.That(() => Store(Insert(new ObjId(9999, id.Counter), [0])), Fails<GloException>("no class"));

        using var first = _database.Host.Connect("first");
        first.Begin();
        Call.Finish(first.StoreAsync(new WriteBatch { Writes = { Insert(id, [0]) } }, new WriteEffects(), Call.Blocking));
        Assert.That(() => Store(Insert(id, [2])), Fails<GloException>("session 'first' is storing"));
    }

    [Test]
    public void AnotherObjectsBlobCannotBeTaken()
    {
        using var snapshot = _database.Host.OpenSnapshot();
        var stored = Call.Result(snapshot.Read().LoadAsync(_document.ObjId, Call.Blocking));

        Assert.That(() => Store(Insert(NewId("Document"), stored.Members.ToArray())), Fails<GloException>("holds a blob"));
    }

    [Test]
    public void MutatedRecordsAreRefusedOrLoad()
    {
        // What a converter makes of its stored value is beyond the server.
        var containers = EveryValue.Containers();
        containers.Links = null;
        object[] originals = [EveryValue.Scalars(), containers, _album];
        _bystander.StoreAll(originals);
        using var snapshot = _database.Host.OpenSnapshot();
        var (random, stored) = (new Random(1), 0);
        for (int round = 0; round < 600; round++)
        {
            var record = Call.Result(
                snapshot.Read().LoadAsync(((Infrastructure.IPersistent)originals[round % 3]).State.Id, Call.Blocking));
            byte[] members = record.Members.ToArray();
            members[random.Next(members.Length)] = (byte)random.Next(random.Next(2) == 0 ? 8 : 256);
            var id = new ObjId(record.Id.ClassId, NewId("Account").Counter);
            if (Attempt(() => Store(Insert(id, members))) is null)
            {
                Assert.That(_bystander.Get<object>(id), Is.Not.Null);
                stored++;
            }
        }

        Assert.That(stored, Is.InRange(50, 500));
    }

    [Test]
    public void MutatedQueriesGetAnAnswerOrAClearError()
    {
        var query = _bystander.All<Album>().ByTitle.AtLeast("A")
            .Where(album => album.Artist.Name.StartsWith('A')
                && (album.Year < 2.5 || album.Tracks.Any(track => track.Name.Length > 2)))
            .OrderBy(album => album.Artist.Fans).Skip(0).Source.Frozen().Query.ToMessage().ToByteArray();
        using var link = new ServerLink(_server.Address, new GloOptions { Token = TestServer.Token });
        var stream = new SessionStream(link, new Hello { Session = ProgramOf(link) });
        var (random, answered) = (new Random(1), 0);
        for (int round = 0; round < 1500; round++)
        {
            byte[] mutated = [.. query];
            mutated[random.Next(mutated.Length)] = (byte)random.Next(40);
            var failure = Attempt(() => Call.Result(
                stream.CallAsync(
                    new Request { Read = new Read { Page = new() { Query = Query.Parser.ParseFrom(mutated), Limit = 5 } } },
                    Call.Blocking)));
            answered += failure is null ? 1 : 0;
            Assert.That(failure?.Message ?? "", Does.Not.Contain("could not handle").And.Not.Contain("damaged"));
        }

        Assert.That(answered, Is.InRange(100, 1400));
    }

    [Test]
    public void AnOversizedCallIsRefusedBeforeItIsSentAndLeavesTheTransactionUsable()
    {
        using var transaction = _bystander.BeginTransaction();
        _bystander.Store(new Lyrics());

        Assert.That(() => _bystander.Store(new Lyrics { Text = new string('x', MessageLimit) }),
            Fails<LimitExceededException>("MaxMessageMB"));
        _bystander.Store(new Document { Body = new Blob(new byte[5 * MessageLimit]) });
        transaction.Commit();
        Assert.That(_bystander.All<Lyrics>().Count(), Is.EqualTo(1));
    }

    [Test]
    public async Task AnOversizedMessageEndsOnlyItsOwnSession()
    {
        using var link = new ServerLink(_server.Address, new GloOptions { Token = TestServer.Token });
        using var call = link.Service.Session(link.CallOptions());
        await call.RequestStream.WriteAsync(
            new Request { Hello = new Hello { Session = ProgramOf(link), SessionId = Guid.NewGuid().ToBytes() } });
        await call.ResponseStream.MoveNext();
        _ = call.RequestStream.WriteAsync(new Request { BlobPart = ByteString.CopyFrom(new byte[MessageLimit + 1]) });

        Assert.That(() => call.ResponseStream.MoveNext(),
            Throws.TypeOf<RpcException>().With.Property("StatusCode").EqualTo(StatusCode.ResourceExhausted));
    }

    [Test]
    public void ACallWithoutATokenIsUnauthenticated()
    {
        using var link = new ServerLink(_server.Address, new GloOptions { Token = "unused" });

        Assert.That(
            () => link.Service.Open(new OpenRequest { Database = "Test" }),
            Throws.TypeOf<RpcException>().With.Property("StatusCode").EqualTo(StatusCode.Unauthenticated)
                .And.Message.Contains("no token"));
    }

    [Test]
    public void TheProtocolsEnumsHaveTheRuntimesNumbers()
    {
        Same<Protocol.Messages.Type, TypeKind>();
        Same<Mode, LockMode>();
        Same<Depth, DeepMode>();
        Same<Change.Types.Kind, ChangeKind>();
        Same<Node.Types.Relation, Glo.Model.Relation>();
        Same<KeyFilter.Types.Operator, Glo.Model.KeyOperator>();
        Same<Aggregate.Types.Function, Glo.Model.Aggregate>();

        static void Same<TWire, TOwn>()
            where TWire : struct, Enum
            where TOwn : struct, Enum => Assert.That(
                Enum.GetValues<TWire>().Select(value => $"{(TOwn)(object)(int)(object)value}"),
                Is.EqualTo(Enum.GetNames<TWire>()).IgnoreCase);
    }

    private static RecordWrite Insert(ObjId id, byte[] members) => new(id, default, members, IsFreshId: true, Edits: null);

    private static Protocol.Messages.Program ProgramOf(ServerLink link) =>
        link.Service.Open(new OpenRequest { Database = "Test" }, link.CallOptions()).Program;

    private static Exception? Attempt(Action call)
    {
        try
        {
            call();
            return null;
        }
        catch (Exception exception) when (exception is GloException or InvalidProtocolBufferException)
        {
            return exception;
        }
    }

    private ObjId NewId(string className) =>
        new(_database.Host.Schema.Types[className].Id, _bystander.AssignId(new Account()).Counter);

    private void Store(params RecordWrite[] writes)
    {
        using var connection = _database.Host.Connect("buggy");
        var batch = new WriteBatch();
        batch.Writes.AddRange(writes);
        Call.Finish(connection.StoreAsync(batch, new WriteEffects(), Call.Blocking));
    }
}
