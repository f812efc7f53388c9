using Glo.Model;

namespace Glo.Tests.Postgres;

internal sealed class CommitOutcomeTests : PostgresFixture
{
    public enum Work
    {
        Store,
        WatchedStore,
        Transaction,
        BulkInsert,
    }

    [Test]
    public async Task WhicheverStatementFailsTheReportedOutcomeIsTrue([Values] Work work, [Values] StatementFault fault)
    {
        var direct = Own(GloPostgres.Connect(Schema.Location, TestObjCreator.Instance));
        var network = Own(new StatementProxy(ServerPort));
        var distant = Own(GloPostgres.Connect($"{Schema.Location};{network.Settings}", TestObjCreator.Instance));
        using var observer = direct.OpenSession();
        await using var session = distant.OpenSession();
        using var watch = work == Work.WatchedStore ? observer.All<Artist>().Watch(_ => { }) : null;
        List<bool> outcomes = [];
        for (bool hasFailed = true; hasFailed;)
        {
            string name = $"artist {outcomes.Count}";
            await session.StoreAsync(new Account());
            var commit = await PrepareAsync(session, work, name);

            network.FailAfter(outcomes.Count, fault);
            bool reported = await ReportedAsync(commit, direct);
            hasFailed = network.Disarm();

            Assert.That(reported, Is.EqualTo(observer.All<Artist>().ByName.Find(name) is not null), name);
            outcomes.Add(reported);
            await ReconnectAsync(session);
        }

        Assert.That(outcomes, Has.Count.AtLeast(3).And.ItemAt(outcomes.Count - 1).True);
        await direct.CheckAsync();
    }

    [Test]
    public void AStatementThatTimesOutAfterTheCommitDoesNotFailIt()
    {
        using var session = Own(GloPostgres.Connect(Schema.Location, TestObjCreator.Instance)).OpenSession();
        Schema.Ask(
            """
            create or replace function glo_after_commit() returns boolean language plpgsql as
            $$ begin raise exception 'canceling statement due to statement timeout' using errcode = '57014'; end $$
            """);

        using var transaction = session.BeginTransaction();
        session.Store(new Account());
        transaction.Commit();
        Assert.That(session.All<Account>().Count(), Is.EqualTo(1));
    }

    private static async Task<Func<Task>> PrepareAsync(GloSession session, Work work, string name)
    {
        var artist = new Artist { Name = name };
        if (work is Work.Store or Work.WatchedStore)
        {
            return async () => await session.StoreAsync(artist);
        }

        var earlier = new Artist { Name = $"before {name}" };
        await session.StoreAsync(earlier);
        var transaction = session.BeginTransaction();
        earlier.Name = $"beside {name}";
        var bulk = Enumerable.Range(0, work == Work.BulkInsert ? 600 : 0).Select(_ => new Lyrics());
        await session.StoreAllAsync([artist, earlier, .. bulk]);
        return async () =>
        {
            await using (transaction)
            {
                await transaction.CommitAsync();
            }
        };
    }

    private static async Task<bool> ReportedAsync(Func<Task> commit, GloDatabase direct)
    {
        try
        {
            await commit();
            return true;
        }
        catch (CommitOutcomeUnknownException unknown)
        {
            return await direct.WasCommittedAsync(unknown.CommitId);
        }
        catch (GloException)
        {
            return false;
        }
    }

    /// <summary>A read finds a connection that has ended, and takes another.</summary>
    private static async Task ReconnectAsync(GloSession session) => await session.All<Account>().AnyAsync();
}
