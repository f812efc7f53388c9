using Glo.Model;
using Glo.Tests.Server;
using Npgsql;

namespace Glo.Tests.Postgres;

/// <summary>One instance reaches PostgreSQL through a network that fails, and another directly.</summary>
[Category("Extended")]
internal sealed class PostgresOutageTests : ServerFixture
{
    private PostgresSchema _schema = null!;
    private Proxy _network = null!;
    private GloDatabase _direct = null!;

    [SetUp]
    public void Open()
    {
        _schema = Own(new PostgresSchema());
        _direct = Own(GloPostgres.Connect(
            _schema.Location, TestObjCreator.Instance, new GloOptions { ConnectionTimeout = TimeSpan.FromSeconds(10) }));
        _network = Own(new Proxy((int)_schema.Ask("select inet_server_port()")!));
    }

    [Test]
    public void AProcessWhoseLeaseHasExpiredLosesItsClaimsAndCannotCommitOnThem([Values] bool isLock)
    {
        using GloSession cutOff = Distant(seconds: 2).OpenSession(), other = _direct.OpenSession();
        var account = new Account();
        cutOff.Store(account);
        var (held, transaction) = (isLock ? cutOff.Lock(account, LockMode.ReadVsWrite) : null, cutOff.BeginTransaction());
        cutOff.Store(isLock ? new Lyrics() : new Artist { Name = "wanted" });

        Disconnect();
        Eventually.Holds(() => _schema.Ask("select count(*) from glo_leases") is 1L);
        other.Store(new Artist { Name = "wanted" });
        other.Delete(account.ObjId);
        _network.IsRefusing = false;

        Assert.That(transaction.Commit, Fails<ConnectionException>("locks and reserved keys are gone"));
        transaction.Dispose();
        held?.Dispose();
        cutOff.Store(new Artist { Name = "another" });
        Assert.That((other.All<Artist>().Count(), other.All<Lyrics>().Count()), Is.EqualTo((2, 0)));
    }

    [Test]
    public void ADroppedConnectionLosesNoNotification()
    {
        using GloSession watcher = Distant(seconds: 60).OpenSession(), writer = _direct.OpenSession();
        using var changes = new Inbox<ObjChange>();
        using var locks = new Inbox<LockChange>();
        using GloWatch watch = watcher.All<Account>().Where(account => account.Balance == 1).Watch(changes.Add),
        ofLocks = watcher.WatchLocks(locks.Add);
        var account = new Account();

        Disconnect();
        foreach (int balance in (int[])[0, 1, 2, 1])
        {
            account.Balance = balance;
            writer.Store(account);
        }

        writer.Lock(account, LockMode.ReadVsDelete).Dispose();
        writer.Delete(account);
        _network.IsRefusing = false;

        Assert.That(
            changes.Take(4).Select(change => change.Kind),
            Is.EqualTo((ChangeKind[])[ChangeKind.Added, ChangeKind.Removed, ChangeKind.Added, ChangeKind.Deleted]));
        Assert.That(
            locks.Take(2).Select(change => change.Kind), Is.EqualTo((ChangeKind[])[ChangeKind.Added, ChangeKind.Removed]));
    }

    [Test]
    public void AProcessLearnsWhetherItsCommitInFlightHappened([Values] bool arrives)
    {
        var database = Distant(seconds: 60);
        using GloSession session = database.OpenSession(), observer = _direct.OpenSession();
        session.Store(new Account());

        // The commit stops at its row in the change log, so the test decides how it ends.
        using var blocker = new NpgsqlConnection($"{_schema.Location};Pooling=false");
        blocker.Open();
        new NpgsqlCommand("begin; lock glo_commits in exclusive mode", blocker).ExecuteNonQuery();
        var storing = session.StoreAsync(new Account()).AsTask();
        const string Waiting =
            "from pg_stat_activity where wait_event = 'relation' and query like '%glo_try_commit%' and application_name = ";
        Eventually.Holds(() => _schema.Ask($"select count(*) {Waiting} '{_schema.Name}'") is 1L);
        _network.SwallowsAnswers = true;
        _schema.Ask($"select pg_terminate_backend(pid, 10000) {Waiting} '{_schema.Name}' and {!arrives}");
        blocker.Close();
        Eventually.Holds(() => !arrives || observer.All<Account>().Count() == 2);
        _network.Cut();

        var id = Assert.Throws<CommitOutcomeUnknownException>(() => storing.GetAwaiter().GetResult())!.CommitId;
        Assert.That((_direct.WasCommitted(id), session.All<Account>().Count()), Is.EqualTo((arrives, arrives ? 2 : 1)));
    }

    [Test]
    public void ASnapshotThatLosesItsConnectionFailsRatherThanMove()
    {
        using var session = Distant(seconds: 60).OpenSession();
        using var snapshot = session.BeginSnapshot();
        _direct.OpenSession().Store(new Account());

        _network.Cut();
        Eventually.Holds(() => _schema.Count("query like 'select pg_export%'") == 0);
        Assert.That(() => snapshot.All<Account>().Count(), Throws.TypeOf<ConnectionException>());
        Assert.That(() => snapshot.All<Account>().Count(), Throws.TypeOf<ConnectionException>());
        Assert.That(session.All<Account>().Count(), Is.EqualTo(1));
    }

    [Test]
    public async Task AGetOutlivesItsConnection([Values] bool isAsync)
    {
        var account = new Account { Balance = 7 };
        _direct.OpenSession().Store(account);
        var accounts = Distant(seconds: 60).OpenSession().All<Account>().AsUntracked();

        for (int cuts = 0; cuts < 3; cuts++, _network.Cut())
        {
            Assert.That((isAsync ? await accounts.GetAsync(account.ObjId) : accounts.Get(account.ObjId))?.Balance, Is.EqualTo(7));
        }
    }

    [Test]
    public async Task AGetOutlivesAnAttemptToConnectThatBeganBeforeIt()
    {
        var account = new Account { Balance = 7 };
        _direct.OpenSession().Store(account);

        // Npgsql itself tries again if a connection fails while it negotiates encryption.
        string location = $"{_schema.Location};Host=127.0.0.1:{_network.Port};SSL Mode=Disable;GSS Encryption Mode=Disable";
        var accounts = Own(GloPostgres.Connect(location, TestObjCreator.Instance)).OpenSession().All<Account>().AsUntracked();
        accounts.Get(account.ObjId);
        _network.Cut();
        _network.Silence();
        using var cancellation = new CancellationTokenSource();
        var abandoned = accounts.GetAsync(account.ObjId, cancellation.Token).AsTask();
        Eventually.Holds(() => _network.SwallowedBytes > 0);
        await cancellation.CancelAsync();
        await Assert.ThatAsync(() => abandoned, Throws.InstanceOf<OperationCanceledException>());

        var later = accounts.GetAsync(account.ObjId).AsTask();
        _network.SwallowsRequests = _network.SwallowsAnswers = false;
        _network.Cut();

        Assert.That((await later)?.Balance, Is.EqualTo(7));
    }

    [Test]
    public async Task AProcessLeavesAHostThatFallsSilentAndCarriesOnWithTheNext()
    {
        var successor = Own(new Proxy((int)_schema.Ask("select inet_server_port()")!) { IsRefusing = true });
        using var session = Own(GloPostgres.Connect(
            $"{_schema.Location};Host=127.0.0.1:{_network.Port},127.0.0.1:{successor.Port};Timeout=120", TestObjCreator.Instance,
            new GloOptions { ConnectionTimeout = TimeSpan.FromSeconds(4) })).OpenSession();
        session.Store(new Account());
        using var snapshot = session.BeginSnapshot();

        _network.Silence();
        var unanswered = snapshot.All<Account>().CountAsync().AsTask().WaitAsync(TimeSpan.FromSeconds(60));
        await Assert.ThatAsync(() => unanswered, Fails<ConnectionException>("cannot be reached"));
        successor.IsRefusing = false;
        await Task.Run(() => Eventually.Holds(Stores)).WaitAsync(TimeSpan.FromSeconds(60));

        Assert.That(_direct.OpenSession().All<Account>().Count(), Is.EqualTo(2));
        Disconnect();

        bool Stores()
        {
            try
            {
                session.Store(new Account());
                return true;
            }
            catch (ConnectionException)
            {
                return false;
            }
        }
    }

    [Test]
    public void AmongHostsThatAreAwayTheOneThatRefusesTheUserIsHeard()
    {
        var away = Own(new Proxy(_network.Port) { IsRefusing = true });
        string location = $"{_schema.Location};Host=127.0.0.1:{away.Port},127.0.0.1:{_network.Port};Username=stranger";

        Assert.That(() => GloPostgres.Connect(location, TestObjCreator.Instance), Fails<AccessDeniedException>("stranger"));
    }

    private GloDatabase Distant(int seconds) => Own(GloPostgres.Connect(
        $"{_schema.Location};Host=127.0.0.1:{_network.Port}", TestObjCreator.Instance,
        new GloOptions { ConnectionTimeout = TimeSpan.FromSeconds(seconds) }));

    private void Disconnect()
    {
        _network.IsRefusing = true;
        _network.Cut();
    }
}
