using Glo.Writer;

namespace Glo.Tests.Processes;

[Category("Extended")]
internal sealed class PostgresProcessTests : ToolFixture
{
    [Test]
    public void ThreeProcessesMoveMoneyWhileOneIsKilledAndTheTotalHolds()
    {
        string location = Own(new PostgresSchema()).Location;
        using var database = GloPostgres.Connect(location, JournalObjCreator.Instance);
        Bank.Open(database);
        List<Running> movers = [.. Enumerable.Range(0, 3).Select(_ => Own(new Running("Glo.Writer", location, "transfer")))];
        movers.ForEach(mover => mover.AwaitMore(20));

        Bank.KillOneWithinATransaction(database, movers);
        Bank.AssertBalanced(database, movers);
    }

    [Test]
    public async Task PromotingASynchronousStandbyLosesNoAcknowledgedCommitAndClientsCarryOn()
    {
        var primary = Own(PostgresSchema.StartOwnServer());
        var standby = Own(primary.AddSynchronousStandby());
        using var database = GloPostgres.Connect(
            $"{primary.ConnectionString};Host=127.0.0.1:{primary.Port},127.0.0.1:{standby.Port}", JournalObjCreator.Instance);
        using var changes = new Inbox<ObjChange>();
        using var watch = database.OpenSession().All<Head>().Watch(changes.Add);
        using var end = new CancellationTokenSource();
        int acknowledged = 0;
        var writers = Enumerable.Range(0, 3).Select(writer => Task.Factory.StartNew(
            () => Write(database, writer, () => Interlocked.Increment(ref acknowledged), end.Token),
            CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)).ToList();
        Eventually.Holds(() => acknowledged >= 100);

        primary.Kill();
        standby.Promote();
        int before = acknowledged;
        Eventually.Holds(() => acknowledged >= before + 100 || writers.Exists(writer => writer.IsFaulted));
        await end.CancelAsync();

        await using var session = database.OpenSession();
        Assert.That(session.All<Entry>().Select(entry => entry.Key).Order(),
            Is.EqualTo((await Task.WhenAll(writers)).SelectMany(keys => keys).Order()));
        Assert.That(changes.Take().Kind, Is.EqualTo(ChangeKind.Reload));
        await session.StoreAsync(new Head());
        Assert.That(Enumerable.Range(0, 3).Any(_ => changes.Take().Kind == ChangeKind.Added));
        await database.CheckAsync();
    }

    /// <summary>Returns exactly the keys that it knows to be committed.</summary>
    private static List<string> Write(GloDatabase database, int writer, Action acknowledge, CancellationToken end)
    {
        using var session = database.OpenSession();
        List<string> committed = [];
        for (int i = 0; !end.IsCancellationRequested; i++)
        {
            string key = $"{writer}/{i}";
            try
            {
                session.Store(new Entry { Key = key, Text = "" });
                committed.Add(key);
                acknowledge();
            }
            catch (CommitOutcomeUnknownException unknown)
            {
                bool wasCommitted = false;
                Eventually.Holds(
                    () => Throws.Nothing.ApplyTo(() => wasCommitted = database.WasCommitted(unknown.CommitId)).IsSuccess);
                committed.AddRange(wasCommitted ? [key] : []);
            }
            catch (ConnectionException)
            {
                // There is no primary yet.
            }
        }

        return committed;
    }
}
