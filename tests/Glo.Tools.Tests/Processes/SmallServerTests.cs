using System.Net;
using System.Net.Sockets;
using Glo.Writer;

namespace Glo.Tests.Processes;

/// <summary>A server with a single thread in its pool. If that one waited for the network, nothing would answer.</summary>
[Category("Extended")]
internal sealed class SmallServerTests : ToolFixture
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    [Test]
    public async Task ADatabaseWhosePostgresIsSilentHoldsUpNoOther()
    {
        var silent = Own(new TcpListener(IPAddress.Loopback, 0));
        silent.Start();
        var network = Own(new Proxy(((IPEndPoint)silent.LocalEndpoint).Port) { IsRefusing = true });
        string url = Serve($"Host=127.0.0.1:{network.Port};Username=glo;Timeout=600");
        network.Silence();
        network.IsRefusing = false;
        using var cancel = new CancellationTokenSource();
        var waiting = Enumerable.Range(0, 4).Select(_ => ConnectAsync($"{url}/Far", cancel.Token)).ToList();
        Eventually.Holds(() => network.SwallowedBytes > 0);

        await using var near = await ConnectAsync($"{url}/Near", cancel.Token).WaitAsync(Patience);
        await near.OpenSession().StoreAsync(new Head());

        await cancel.CancelAsync();
        waiting.ForEach(opening => Assert.That(() => opening, Throws.InstanceOf<OperationCanceledException>()));
    }

    [Test]
    public async Task SessionsOnPostgresAreServedRefusedAndClosed()
    {
        await using var database = await ConnectAsync($"{Serve(Own(new PostgresSchema()).Location)}/Far", default);
        using var changes = new Inbox<ObjChange>();
        await using (var watcher = database.OpenSession())
        {
            _ = (watcher.All<Entry>().Watch(changes.Add), watcher.WatchLocks(_ => { }), watcher.WatchSessions(_ => { }));
            await watcher.StoreAsync(new Entry { Key = "taken", Text = "" });
            Assert.That(changes.Take().Kind, Is.EqualTo(ChangeKind.Added));
        }

        await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => WorkAsync(database))).WaitAsync(Patience);

        Assert.That(await database.GetLocksAsync(), Is.Empty);
        Assert.That(await database.OpenSession().All<Head>().CountAsync(), Is.EqualTo(20));
    }

    /// <summary>Leaves one head, and closes with a lock and a transaction still open.</summary>
    private static async Task WorkAsync(GloDatabase database)
    {
        await using var session = database.OpenSession();
        await using var snapshot = await session.BeginSnapshotAsync();
        var head = new Head();
        await session.StoreAsync(head);
        var refused = session.StoreAsync(new Entry { Key = "taken", Text = "" }).AsTask();
        await refused.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Assert.That(refused.Exception?.InnerException, Is.TypeOf<UniqueViolationException>());
        Assert.That(await snapshot.GetAsync<Head>(head.ObjId), Is.Null);
#pragma warning disable GLO026, GLO027 // Closing the session has to end both.
        _ = await session.LockAsync(head, LockMode.Exclusive);
        _ = session.BeginTransaction();
#pragma warning restore GLO026, GLO027
        await session.DeleteAsync(head);
    }

    private static Task<GloDatabase> ConnectAsync(string url, CancellationToken token) =>
        GloClient.ConnectAsync(url, JournalObjCreator.Instance, new GloOptions { Token = TestServer.Token }, token).AsTask();

    private string Serve(string postgres)
    {
        File.WriteAllText(Folder.File("DB.ini"), $"[Server]\nPort=0\nKnownBases=Near|Far\n[Base.Far]\nLocation={postgres}");
        var server = Own(new Running(threads: 1, "Glo.Cli", "serve", "--ini", Folder.File("DB.ini")));
        return server.Await("Listening on").Split(' ')[^1];
    }
}
