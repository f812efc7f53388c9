using Glo.Model;
using Glo.Tests.Server;
using Npgsql;

namespace Glo.Tests.Postgres;

/// <summary>Commits of several processes flush side by side, and all watchers hear of them in one order.</summary>
internal sealed class PostgresWatchTests : ServerFixture
{
    private PostgresSchema Schema => field ??= Own(new PostgresSchema());

    [Test]
    public void ACommitThatIsHeldUpHoldsUpNoOtherAndWatchersHearOfBoth()
    {
        using GloSession slow = OpenSession(), fast = OpenSession();
        using var changes = new Inbox<ObjChange>();
        Account held = new(), free = new();
        slow.Store(held);
        fast.Store(free);
        using var watch = fast.All<Account>().Watch(changes.Add);
        int table = ((ClassSchema)Open().Host.Schema.Types["Account"]).Table.Value;
        using var blocker = Holding($"select from glo_rows where tbl = {table} order by head limit 1 for update");

        held.Balance = free.Balance = 1;
        var storing = Stalled(slow.StoreAsync(held));
        fast.Store(free);
        Assert.That((changes.Take().ObjId, storing.IsCompleted), Is.EqualTo((free.ObjId, false)));

        blocker.Close();
        storing.Wait();
        Assert.That(changes.Take().ObjId, Is.EqualTo(held.ObjId));
    }

    [Test]
    public void ACommitThatOvertakesAnotherIsReportedOnceThatHasEnded([Values] bool succeeds)
    {
        using GloSession slow = OpenSession(), fast = OpenSession();
        using var changes = new Inbox<ObjChange>();
        using var watch = fast.All<Account>().Where(account => account.Balance == 1).Watch(changes.Add);

        // The next commit stops just after it has drawn its number.
        Schema.Ask(
            $"""
            create table gate ();
            create function stall() returns trigger language plpgsql as $$ begin lock gate; return null; end $$;
            create trigger stall after insert on glo_commits for each row
            when (new.seq = {Schema.Ask("select max(seq) + 1 from glo_commits")}) execute function stall()
            """);
        using var blocker = Holding("lock gate");
        Account first = new() { Balance = 1 }, second = new() { Balance = 1 };
        var storing = Stalled(slow.StoreAsync(first));
        fast.Store(second);

        // Starting a watch makes the process read the log.
        fast.All<Artist>().Watch(_ => { }).Dispose();
        Schema.Ask($"select pg_terminate_backend(pid, 10000) {Waiting} and {!succeeds}");
        blocker.Close();
        Assert.That(storing.Wait, succeeds ? Throws.Nothing : Throws.InnerException.InstanceOf<GloException>());
        second.Balance = 2;
        fast.Store(second);

        (ChangeKind, ObjId)[] ofSecond = [(ChangeKind.Added, second.ObjId), (ChangeKind.Removed, second.ObjId)];
        Assert.That(
            changes.Take(succeeds ? 3 : 2).Select(change => (change.Kind, change.ObjId)),
            Is.EqualTo(succeeds ? [(ChangeKind.Added, first.ObjId), .. ofSecond] : ofSecond));
    }

    [Test]
    public async Task WatchersOfSeveralProcessesAgreeOnTheOrderOfSimultaneousCommits()
    {
        const int Writers = 6, Each = 60;
        GloDatabase[] processes = [Open(), Open()];
        var heard = Array.ConvertAll(processes, process =>
        {
            var changes = Own(new Inbox<ObjChange>());
            Own(Own(process.OpenSession()).All<Account>().Watch(changes.Add));
            return changes;
        });

        // Some commits take longer than others to become visible.
        Schema.Ask(
            """
            create function dawdle() returns trigger language plpgsql as $$ begin perform pg_sleep(0.01); return null; end $$;
            create trigger dawdle after insert on glo_commits for each row when (new.seq % 5 = 0) execute function dawdle()
            """);
        await Task.WhenAll(Enumerable.Range(0, Writers).Select(async writer =>
        {
            using var session = processes[writer % 2].OpenSession();
            for (int i = 0; i < Each; i++)
            {
                await session.StoreAsync(new Account());
            }
        }));

        var orders = Array.ConvertAll(heard, changes => changes.Take(Writers * Each).ConvertAll(change => change.ObjId));
        Assert.That(orders[0], Is.Unique.And.EqualTo(orders[1]));
    }

    private string Waiting => $"from pg_stat_activity where wait_event_type = 'Lock' and application_name = '{Schema.Name}'";

    private Task Stalled(ValueTask call)
    {
        Eventually.Holds(() => Schema.Ask($"select count(*) {Waiting}") is 1L);
        return call.AsTask();
    }

    private NpgsqlConnection Holding(string sql)
    {
        var connection = new NpgsqlConnection($"{Schema.Location};Pooling=false");
        connection.Open();
        new NpgsqlCommand($"begin; {sql}", connection).ExecuteNonQuery();
        return connection;
    }

    private GloDatabase Open() => Own(GloPostgres.Connect(Schema.Location, TestObjCreator.Instance));

    private GloSession OpenSession() => Open().OpenSession();
}
