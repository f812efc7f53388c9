using Glo.Common;
using Glo.Model;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Npgsql;

namespace Glo.Tests.Postgres;

internal sealed class PoolTests : PostgresFixture
{
    private const string Smallest = "Maximum Pool Size=5";

    private static GloOptions Impatient => new() { ConnectionTimeout = TimeSpan.FromSeconds(2) };

    [Test]
    public async Task AWatchEndsWhileAnotherIsStarting()
    {
        var database = Open();
        using GloSession first = database.OpenSession(), second = database.OpenSession();
        var watch = first.All<Artist>().Watch(_ => { });
        var blocker = Block("glo_commits");
        var starting = OwnThread.Run(() => second.All<Artist>().Watch(_ => { }));
        AwaitBlocked("glo_commits");

        var ending = OwnThread.Run(watch.Dispose);
        Eventually.Holds(() => ending.IsCompleted);
        await blocker.CloseAsync();
        (await starting).Dispose();
    }

    [Test]
    public void OpenSnapshotsAndEnumerationsEachKeepTheirStateOnAFewConnections([Values("", Smallest)] string settings)
    {
        const int Readers = 60, Initial = 20;
        var database = Open(settings);
        using var writer = database.OpenSession();
        writer.StoreAll(Artists("first", Initial));
        List<(GloSnapshot Snapshot, IEnumerator<Artist> Loop)> readers = [];
        for (int i = 0; i < Readers; i++)
        {
            var session = database.OpenSession();
            readers.Add((session.BeginSnapshot(), session.All<Artist>().GetEnumerator()));
            readers[^1].Loop.MoveNext();
            session.Store(new Artist { Name = $"{i}" });
        }

        Assert.That(Schema.Count("true"), Is.LessThan(12));
        Assert.That(readers.Select(each => each.Snapshot.All<Artist>().Count()), Is.EqualTo(Enumerable.Range(Initial, Readers)));
        Assert.That(readers.Select(each => Remaining(each.Loop) + 1), Is.EqualTo(Enumerable.Range(Initial, Readers)));
        readers.ForEach(each => each.Snapshot.Dispose());
        Eventually.Holds(() => Schema.Count("state = 'idle in transaction'") == 0);

        static int Remaining(IEnumerator<Artist> loop) => Enumerable.Range(0, 1000).TakeWhile(_ => loop.MoveNext()).Count();
    }

    [Test]
    public void SnapshotsThatOverlapWithoutEndLetGoOfOldStates([Values("", Smallest)] string settings)
    {
        using var session = Open(settings).OpenSession();
        var snapshot = session.BeginSnapshot();
        string start = (string)Schema.Ask("select clock_timestamp()::text")!;

        Eventually.Holds(() =>
        {
            using var earlier = snapshot;
            snapshot = session.BeginSnapshot();
            return Schema.Count($"xact_start < '{start}'") == 0;
        });
        Assert.That(snapshot.All<Account>().Count(), Is.Zero);
    }

    [Test]
    public async Task LockWatchesThatStartTogetherShareOneConnection()
    {
        var database = Open(Smallest);
        var sessions = Enumerable.Range(0, 20).Select(_ => Own(database.OpenSession())).ToList();
        var blocker = Block("glo_events");

        var starts = sessions.ConvertAll(session => OwnThread.Run(() => session.WatchLocks(_ => { })));
        Eventually.Holds(() => Schema.Count("wait_event_type = 'Lock'") > 0);

        // Nothing signals that a connection was not opened, so this looks for a while.
        bool hasOverflowed = SpinWait.SpinUntil(() => Schema.Count("true") > 10, TimeSpan.FromSeconds(1));
        await blocker.CloseAsync();
        Array.ForEach(await Task.WhenAll(starts), watch => watch.Dispose());
        Assert.That(hasOverflowed, Is.False);
    }

    [Test]
    public async Task ReadersThatWaitForALockLeaveItsHolderAConnection()
    {
        var database = Open(Smallest, new GloOptions { LockTimeout = Timeout.InfiniteTimeSpan });
        await using var holder = database.OpenSession();
        var album = Album.Of("held");
        await holder.StoreAsync(album);
        var held = await holder.LockAsync(album.Artist, LockMode.Exclusive);

        // Each holds a lock, so that it waits in PostgreSQL's queue rather than behind another.
        var readers = Enumerable.Range(0, 20).Select(_ => database.OpenSession()).ToList();
        readers.ForEach(reader => reader.Lock(album, LockMode.ReadVsDelete, DeepMode.Flat));
        var reads = readers.ConvertAll(reader => reader.GetAsync<Album>(album.ObjId).AsTask());
        Eventually.Holds(() => Schema.Ask("select count(*) from glo_waits") is 20L);
        Assert.That(await holder.All<Album>().CountAsync(), Is.EqualTo(1));
        await held.DisposeAsync();
        Assert.That((await Task.WhenAll(reads)).Select(read => read!.Artist.Name), Is.All.EqualTo("Artist of held"));
    }

    [Test]
    public async Task CommitsThatWaitForAChangeOfSchemaLeaveReadsAConnection()
    {
        var database = Open(Smallest, new GloOptions { LockTimeout = Timeout.InfiniteTimeSpan });
        await database.OpenSession().StoreAsync(new Account());
        var sole = await ((Engine.LocalHost)Open().Host).Store.ExcludeWritersAsync(Call.Async(default));

        var stores = Enumerable.Range(0, 20).Select(_ => database.OpenSession().StoreAsync(new Account()).AsTask()).ToList();
        Eventually.Holds(() => Schema.Count("query like '%pg_try_advisory_xact_lock_shared%'") > 0);
        Assert.That(await database.OpenSession().All<Account>().CountAsync(), Is.EqualTo(1));
        sole.Dispose();
        await Task.WhenAll(stores);
        Assert.That(await database.OpenSession().All<Account>().CountAsync(), Is.EqualTo(21));
    }

    [Test]
    public async Task CallsQueueWhenTheServerGivesNoMoreConnections()
    {
        string role = NewRole("connection limit 6");
        Schema.Ask($"create schema {Schema.Name} authorization {role}");
        var database = Open($"Username={role}");

        await Task.WhenAll(Artists("a", 200).Select(async artist =>
        {
            await using var session = database.OpenSession();
            await session.StoreAsync(artist);
            Assert.That(await session.GetAsync<Artist>(artist.ObjId), Is.SameAs(artist));
        }));
    }

    [Test]
    public async Task OverloadSaysSoAndFailsTheHealthCheckButLosesNothing()
    {
        await using var source = NpgsqlDataSource.Create($"{Schema.Location};{Smallest}");
        await using var services = new ServiceCollection()
            .AddGloPostgres(TestObjCreator.Instance, _ => source, options => options.ConnectionTimeout = TimeSpan.FromSeconds(3))
            .BuildServiceProvider();
        var (database, health) = (services.GetRequiredService<GloDatabase>(), services.GetRequiredService<HealthCheckService>());
        await using var session = database.OpenSession();
        var account = new Account();
        await session.StoreAsync(account);
        var held = await session.LockAsync(account, LockMode.ReadVsWrite);
        Eventually.Holds(() => Schema.Count("query like 'listen%'") == 1);
        Eventually.Holds(() => Schema.Ask("select count(*) from glo_sessions") is 1L);

        var blocker = Block("glo_rows");
        var gets = Enumerable.Range(0, 3).Select(_ => database.OpenSession().GetAsync<Account>(account.ObjId).AsTask()).ToList();
        AwaitBlocked("glo_rows", count: 3);
        var check = health.CheckHealthAsync();
        await Assert.ThatAsync(() => session.StoreAsync(new Account()).AsTask(), Fails<ConnectionException>("is overloaded"));
        Assert.That((await check).Entries["glo"].Description, Does.Contain("is overloaded"));

        await blocker.DisposeAsync();
        Assert.That(await Task.WhenAll(gets), Has.All.Not.Null);
        Assert.That(await database.GetLocksAsync(), Has.Count.EqualTo(1));
        Assert.That((await health.CheckHealthAsync()).Status, Is.EqualTo(HealthStatus.Healthy));
        await held.DisposeAsync();
    }

    [Test]
    public void AServerThatIsFullSaysThatItIsOverloaded() => Assert.That(
        () => Open($"Username={NewRole("connection limit 0")}", Impatient),
        Fails<ConnectionException>("is overloaded").And.Message.Contains("too many connections"));

    [Test]
    public void ACommitPassesOverAConnectionThatTheServerHasEnded()
    {
        using var session = Open().OpenSession();
        session.Store(new Account());

        Schema.Ask(
            $"select count(pg_terminate_backend(pid, 10000)) from pg_stat_activity where application_name = '{Schema.Name}'");
        session.Store(new Account());
        Assert.That(session.All<Account>().Count(), Is.EqualTo(2));
    }
}
