using Glo.LowerSeam;
using Glo.Model;

namespace Glo.Tests.Server;

internal sealed class OutageTests : ServerFixture
{
    [Test]
    public void ASilentClientLosesItsLocksKeysTransactionAndWatches()
    {
        var server = Start(options => (options.Timeout, options.MaxWatches) = (TimeSpan.FromSeconds(2), 1));
        var network = Own(new Proxy(server.Address.Port));
        var database = Connect(server);
        GloSession silent = Connect(network).OpenSession(), other = database.OpenSession();
        var account = new Account();
        silent.Store(account);
        _ = (silent.Lock(account, LockMode.Exclusive), silent.BeginTransaction(), silent.WatchLocks(_ => { }));
        silent.Store(new Artist { Name = "reserved" });
        Assert.That(() => other.Store(new Artist { Name = "reserved" }), Throws.TypeOf<UniqueViolationException>());

        network.Silence();
        Eventually.Holds(() => database.GetLocks().Count == 0);

        other.Store(new Artist { Name = "reserved" });
        Eventually.Holds(() => Throws.Nothing.ApplyTo(() => other.WatchLocks(_ => { })).IsSuccess);
        network.Cut();
        Assert.That(() => silent.All<Artist>().Count(), Throws.TypeOf<ConnectionException>());
    }

    [Test]
    public void ASilentServerIsNoticed()
    {
        var network = Own(new Proxy(Start().Address.Port));
        using var session = Connect(network, new GloOptions { ConnectionTimeout = TimeSpan.FromSeconds(2) }).OpenSession();
        Assert.That(session.All<Account>().Count(), Is.Zero);

        network.Silence();
        Assert.That(() => session.All<Account>().Count(), Fails<ConnectionException>("cannot be reached"));
        network.Cut();
    }

    [Test]
    public void AClientLearnsWhetherItsCommitInFlightHappenedAlsoAfterARestart([Values] bool arrives, [Values] bool inTransaction)
    {
        var server = Start();
        var network = Own(new Proxy(server.Address.Port));
        GloDatabase database = Connect(network), direct = Connect(server);
        using var session = database.OpenSession();
        session.Store(new Lyrics());
        using var transaction = inTransaction ? session.BeginTransaction() : null;
        var account = new Account();
        Action prepare = inTransaction ? () => session.Store(account) : () => { };
        prepare();

        (network.SwallowsAnswers, network.SwallowsRequests) = (arrives, !arrives);
        var committing = transaction is null ? session.StoreAsync(account).AsTask() : transaction.CommitAsync().AsTask();
        using var observer = direct.OpenSession();
        Eventually.Holds(() => arrives ? observer.All<Account>().Any() : network.SwallowedBytes > 0);
        network.Cut();

        var id = Assert.Throws<CommitOutcomeUnknownException>(() => committing.GetAwaiter().GetResult())!.CommitId;
        observer.Store(new Lyrics());
        Assert.That((database.WasCommitted(id), database.OpenSession().All<Account>().Any()), Is.EqualTo((arrives, arrives)));
        server.Dispose();
        Assert.That(Connect(Start()).WasCommitted(id), Is.EqualTo(arrives));
    }

    [Test]
    public void AskingAboutACommitThatIsStillWaitingMakesSureThatItNeverHappens()
    {
        var server = Start();
        var network = Own(new Proxy(server.Address.Port));
        GloDatabase database = Connect(network, new GloOptions { ConnectionTimeout = TimeSpan.FromSeconds(2) }),
        direct = Connect(server);
        using var holder = direct.OpenSession();
        var account = new Account();
        holder.Store(account);
        var held = holder.Lock(account, LockMode.ReadVsWrite);
        var deleting = database.OpenSession().DeleteAsync(account.ObjId).AsTask();
        Eventually.Holds(() => ((LocalCoordinator)server.Engine.Store.Coordinator).Locks.WaiterCount == 1);

        network.Silence();
        var id = Assert.Throws<CommitOutcomeUnknownException>(() => deleting.GetAwaiter().GetResult())!.CommitId;
        Assert.That(direct.WasCommitted(id), Is.False);
        held.Dispose();
        Assert.That(holder.Lock(account, LockMode.Exclusive), Is.Not.Null);
        network.Cut();
    }

    [Test]
    public void AfterARestartNewSessionsWorkAndWatchesSayReload()
    {
        var server = Start();
        var database = Connect(server);
        using GloSession old = database.OpenSession();
        using var changes = new Inbox<ObjChange>();
        using var watch = old.All<Account>().Watch(changes.Add);
        old.Store(new Lyrics());

        server.Dispose();
        Assert.That(changes.Take().Kind, Is.EqualTo(ChangeKind.Reload));
        Assert.That(() => old.All<Account>().Count(), Fails<ConnectionException>("pen a new session"));
        Assert.That(() => database.OpenSession().Store(new Account()), Fails<ConnectionException>("cannot be reached"));

        Start(options => options.Port = server.Address.Port);
        Assert.That(changes.Take().Kind, Is.EqualTo(ChangeKind.Reload));
        database.OpenSession().Store(new Account());
        Assert.That(changes.Take().Kind, Is.EqualTo(ChangeKind.Added));
    }

    [Test]
    public void ADatabaseThatWasReplacedIsNotTakenForTheSame()
    {
        var server = Start();
        var database = Connect(server);
        database.Backup(Folder.File("copy"));
        server.Dispose();
        Directory.Delete(Folder.File("Test"), recursive: true);
        Directory.Move(Folder.File("copy"), Folder.File("Test"));
        Start(options => options.Port = server.Address.Port);

        Assert.That(() => database.OpenSession().All<Account>().Count(), Fails<GloException>("has been replaced"));
    }
}
