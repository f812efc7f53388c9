using Glo.Common;
using Glo.LowerSeam;
using Npgsql;

namespace Glo.Tests.Server;

/// <summary>A call that is cancelled ends on the server too.</summary>
internal sealed class CancellationTests : ServerFixture
{
    private readonly CancellationTokenSource _cancel;

    public CancellationTests() => _cancel = Own(new CancellationTokenSource());

    [Test]
    public void AWriteThatWaitsForALockLeavesTheQueueAndNeverHappens()
    {
        var server = Start();
        var database = Own(server.Connect(TestObjCreator.Instance, new GloOptions { LockTimeout = Timeout.InfiniteTimeSpan }));
        GloSession holder = database.OpenSession(), waiter = database.OpenSession();
        var account = new Account();
        holder.Store(account);
        var held = holder.Lock(account, LockMode.ReadVsWrite);
        var locks = ((LocalCoordinator)server.Engine.Store.Coordinator).Locks;
        var deleting = waiter.DeleteAsync(account.ObjId, _cancel.Token).AsTask();
        Eventually.Holds(() => locks.WaiterCount == 1);

        _cancel.Cancel();

        Assert.That(() => deleting, Throws.InstanceOf<OperationCanceledException>());
        Assert.That(locks.WaiterCount, Is.Zero);
        held.Dispose();
        Assert.That(waiter.All<Account>().Count(), Is.EqualTo(1));
    }

    [Test]
    public void ALargeStoreThatIsUnderWayIsGivenUp()
    {
        using var clock = new GatedClock();
        var session = Connect(Start(options => options.Database.TimeProvider = clock)).OpenSession();
        var account = new Account();
        session.Store(account);
        var held = session.Lock(account, LockMode.ReadVsWrite);

        // Reserving ids reads the clock too, so these get theirs beforehand.
        var lyrics = Enumerable.Range(0, 2000).Select(_ => new Lyrics()).ToList();
        lyrics.ForEach(each => session.AssignId(each));
        clock.Close();
        var storing = session.StoreAllAsync(lyrics, cancellationToken: _cancel.Token).AsTask();
        clock.AwaitReader();

        // The server reads requests in order, so once it has freed the lock, it has heard of the cancellation.
        _cancel.Cancel();
        bool isHeard = Task.Run(held.Dispose).Wait(TimeSpan.FromSeconds(30));
        clock.Open();

        Assert.That(isHeard);
        Assert.That(() => storing, Throws.InstanceOf<OperationCanceledException>());
        Assert.That(session.All<Lyrics>().Count(), Is.Zero);
    }

    [Test]
    public void AQueryEndsInPostgresToo()
    {
        var schema = Own(new PostgresSchema());
        var session = Connect(Start(options => options.Locations["Test"] = schema.Location)).OpenSession();
        session.Store(new Lyrics { Text = "la" });
        using var blocker = new NpgsqlConnection($"{schema.Location};Pooling=false");
        using var block = new NpgsqlCommand("begin; lock table glo_rows", blocker);
        blocker.Open();
        block.ExecuteNonQuery();
        var counting = session.All<Lyrics>().Where(lyrics => lyrics.Text == "la").CountAsync(_cancel.Token).AsTask();
        Eventually.Holds(() => schema.Count("wait_event_type = 'Lock'") > 0);

        _cancel.Cancel();

        Assert.That(() => counting, Throws.InstanceOf<OperationCanceledException>());
        Eventually.Holds(() => schema.Count("wait_event_type = 'Lock'") == 0);
        blocker.Close();
        Assert.That(session.All<Lyrics>().Count(), Is.EqualTo(1));
    }

    [Test]
    public void AChangeOfSchemaThatWaitsForItsTurnIsGivenUp()
    {
        var server = Start();
        server.Connect(FirstObjCreator.Instance).Dispose();
        Eventually.Holds(() => server.Sessions == 0);
        using var sole = Call.Result(server.Engine.Store.ExcludeWritersAsync(Call.Blocking));
        var options = new GloOptions { Token = TestServer.Token, Migrations = { new Migration("late") } };
        var opening = GloClient.ConnectAsync(server.Url, FirstObjCreator.Instance, options, _cancel.Token).AsTask();
        Eventually.Holds(() => server.Sessions == 1);

        _cancel.Cancel();

        Assert.That(() => opening, Throws.InstanceOf<OperationCanceledException>());
        Eventually.Holds(() => server.Sessions == 0);
    }

    /// <summary>A clock that can hold up the next one who reads it, as a store does for the time of its change.</summary>
    private sealed class GatedClock : TimeProvider, IDisposable
    {
        private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

        private readonly ManualResetEventSlim _opened = new(), _reached = new();
        private volatile bool _isClosed;

        public void Close() => _isClosed = true;

        public void AwaitReader() => Assert.That(_reached.Wait(Patience));

        public void Open() => _opened.Set();

        public override DateTimeOffset GetUtcNow()
        {
            if (_isClosed)
            {
                _isClosed = false;
                _reached.Set();
                _opened.Wait(Patience);
            }

            return base.GetUtcNow();
        }

        public void Dispose()
        {
            _opened.Dispose();
            _reached.Dispose();
        }
    }
}
