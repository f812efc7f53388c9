using Glo.Api;
using Glo.Client;
using Glo.Common;
using Glo.Protocol;
using Glo.Tests.Queries;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Rpc = Glo.Protocol.Messages;

namespace Glo.Tests.Server;

/// <summary>A client with bugs sends trees that no translator would. Each gets an answer or a clear error.</summary>
internal sealed class QueryFuzzTests : ServerFixture
{
    private readonly Random _random = new(1);
    private readonly GloDatabase _database;
    private readonly GloSession _session;
    private readonly SessionStream _stream;
    private readonly RandomValues<IndexedSale> _values;

    public QueryFuzzTests()
    {
        var server = Start();
        _database = Connect(server);
        _session = _database.OpenSession();
        _values = new RandomValues<IndexedSale>(_random, new World { Sellers = _session.Query<Seller>() });
        var sellers = ReportComparison<IndexedSale>.StoreSellers(_session);
        List<IndexedSale> sales = [.. Enumerable.Range(0, 12).Select(i => new IndexedSale { Serial = i })];
        sales.ForEach(sale => _values.Fill(sale, sellers));
        _session.StoreAll(sales);
        var link = Own(new ServerLink(server.Address, new GloOptions { Token = TestServer.Token }));
        var program = link.Service.Open(new Rpc.OpenRequest { Database = "Test" }, link.CallOptions()).Program;
        _stream = new SessionStream(link, new Rpc.Hello { Session = program });
    }

    [Test]
    public void MutatedReportsAndUpdatesGetAnAnswerOrAClearError()
    {
        List<Rpc.Request> seeds = [.. Enumerable.Range(0, 60).Select(_ => NewRequest())];
        var nodes = seeds.SelectMany(PartsOf).OfType<Rpc.Node>().ToList();
        int answered = 0;
        for (int round = 0; round < 6000; round++)
        {
            var request = _random.Pick(seeds).Clone();
            for (int mutations = _random.Next(1, 3); mutations > 0; mutations--)
            {
                Mutate(_random.Pick([.. PartsOf(request).Skip(2)]), nodes);
            }

            string failure = Send(request);
            answered += failure == "" ? 1 : 0;
            Assert.That(failure, Does.Not.Contain("could not handle").And.Not.Contain("damaged"), $"{request}");
        }

        Assert.That(answered, Is.InRange(600, 5400));
        _database.Check();
    }

    [Test]
    public void OversizedTreesAreRefused()
    {
        var one = new Rpc.Node { Literal = Glo.Model.Literal.Of(1)!.ToMessage() };
        var negate = new Rpc.Node { Function = new() { Name = "Negate", Operands = 1 } };
        var add = new Rpc.Node { Function = new() { Name = "Add", Operands = 2 } };

        Assert.That(Send(Selecting([.. Enumerable.Repeat(negate, 50_000), one])), Does.Contain("nest at most"));
        Assert.That(Send(Selecting([.. Balanced(15)])), Does.Contain("at most 20000 terms"));
        Assert.That(Send(Selecting([one], columns: 2000)), Does.Contain("at most 1024 values"));
        Assert.That(Send(Selecting([.. Balanced(5)])), Is.Empty);

        IEnumerable<Rpc.Node> Balanced(int depth) => depth == 0 ? [one] : [add, .. Balanced(depth - 1), .. Balanced(depth - 1)];
    }

    private static IEnumerable<IMessage> PartsOf(IMessage message) => message.Descriptor.Fields.InDeclarationOrder()
        .Select(field => field.Accessor.GetValue(message))
        .SelectMany(value =>
            value is System.Collections.IList list ? list.OfType<IMessage>() : value is IMessage part ? [part] : [])
        .SelectMany(PartsOf).Prepend(message);

    private Rpc.Request Selecting(Rpc.Node[] nodes, int columns = 1)
    {
        var query = _session.All<Seller>().Source.Query.ToMessage();
        var report =
            new Rpc.Report { Query = query, Columns = { Enumerable.Repeat(new Rpc.Condition { Nodes = { nodes } }, columns) } };
        return new Rpc.Request { Read = new() { ReportPage = new() { Report = report } } };
    }

    private Rpc.Request NewRequest()
    {
        var sales = _session.Query<IndexedSale>().Where(_values.Test());
        var report = ReportOf(_random.Next(4) switch
        {
            0 => sales.OrderBy(_values.Money()).Select(_values.Text()).Distinct().Skip(1),
            1 => sales.GroupBy(_values.Number())
                .Select(g => g.Key + g.Sum(x => x.Price) + g.OrderBy(x => x.When).First().Name.Length),
            2 => sales.LeftJoin(_session.Query<Seller>(), _values.Number(), s => s.Rank, (x, s) => new { s!.Name, x.Portions }),
            _ => (IQueryable)sales.Select(_values.Number()),
        });
        if (report.Columns is not [{ Type.IsInteger: true } number] || report.Query.Steps.Length > 1)
        {
            return new Rpc.Request { Read = new() { ReportPage = new() { Report = report.ToMessage() } } };
        }

        var target = Glo.Model.MemberPath.To(report.Query.Class).Then(report.Query.Class.FindMember("Number")!);
        return new Rpc.Request { ChangeAll = new Glo.UpperSeam.BulkChange(report.Query, [new(target, number)]).ToMessage() };
    }

    private static Glo.Model.Report ReportOf(IQueryable query)
    {
        var provider = (QueryProvider)query.Provider;
        var goal = new Goal<QueryTemplate>(QueryTemplate.Translate, provider.Class, ("", query.ElementType));
        var (template, binder) = provider.Session.Database.Translations.Prepare(goal, [query.Expression], provider.Session.Reads)
            .Bind(new StoredObjects(provider.Session.Reads));
        return binder.Visit(template.Report);
    }

    private void Mutate(IMessage message, List<Rpc.Node> nodes)
    {
        var fields = message.Descriptor.Fields.InDeclarationOrder();
        var field = fields.Count == 0 ? null : _random.Pick([.. fields]);
        if (field?.Accessor.GetValue(message) is System.Collections.IList { Count: > 0 } list)
        {
            int at = _random.Next(list.Count);
            list[at] = list[at] is Rpc.Node ? _random.Pick(nodes).Clone() : list[at] is int ? _random.Next(150) : list[0];
        }
        else if (field is { IsRepeated: false })
        {
            field.Accessor.SetValue(message, field.FieldType switch
            {
                FieldType.Int32 => _random.Pick([-1, 0, 1, 2, 3, 4, 5, int.MaxValue]),
                FieldType.Int64 => _random.Pick([-1, 0, 2, long.MaxValue]),
                FieldType.Bool => _random.Next(2) == 0,
                FieldType.String => _random.Pick(nodes.FindAll(node => node.Function is not null)).Function.Name,
                FieldType.Bytes =>
                    ByteString.CopyFrom([.. Enumerable.Range(0, _random.Next(4)).Select(_ => (byte)_random.Next(9))]),
                FieldType.Enum => Enum.ToObject(field.Accessor.GetValue(message).GetType(), _random.Next(_random.Pick([8, 35]))),
                _ => _random.Next(2) == 0 ? null : field.MessageType.Parser.ParseFrom([]),
            });
        }
    }

    private string Send(Rpc.Request request)
    {
        try
        {
            Call.Result(_stream.CallAsync(request, Call.Blocking));
            return "";
        }
        catch (Exception exception) when (exception is not ConnectionException)
        {
            return exception.Message;
        }
    }
}
