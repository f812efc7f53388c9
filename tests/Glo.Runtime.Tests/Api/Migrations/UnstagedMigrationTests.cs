using Glo.Common;
using Glo.Embedded;
using Glo.Engine;
using Glo.UpperSeam;
using After = Glo.Tests.Schema.ChainedMigrationTests.After;
using Before = Glo.Tests.Schema.ChainedMigrationTests.Before;

namespace Glo.Tests.Schema;

/// <summary>A server of the first release applies the discards of all due migrations at the start.</summary>
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class UnstagedMigrationTests
{
    private readonly UnstagedBackend _backend = new();

    private readonly Migration _toCents = new Migration("to-cents").Discard("Member.Name", "Member.Code")
        .ForEach<After.Patron>((old, now) => now.Credit = old.Get<int>("Credit") * 100);

    [SetUp]
    public void StoreAMember()
    {
        using var database = GloDatabase.Open(_backend, BeforeObjCreator.Instance, options: null, CancellationToken.None);
        database.OpenSession().Store(new Before.Member { Credit = 3 });
    }

    [Test]
    public void ALaterMigrationStillFindsWhatAnEarlierOneWrote()
    {
        var fee = new Migration("fee").ForEach<After.Patron>((old, now) => now.Credit = old.Get<int>("Credit") + 50);

        using var database = OpenAfter(fee);

        Assert.That(database.OpenSession().All<After.Patron>().Single().Credit, Is.EqualTo(350));
    }

    [Test]
    public void ADiscardThatWouldComeTooEarlyAsksForANewerServer() => Assert.That(
        () => OpenAfter(new Migration("reset").Discard("Patron.Credit")),
        Throws.TypeOf<SchemaMismatchException>().With.Message.Contains("Upgrade the server"));

    private GloDatabase OpenAfter(Migration second) => GloDatabase.Open(
        _backend, AfterObjCreator.Instance, new GloOptions { Migrations = { _toCents, second } }, CancellationToken.None);

    private sealed class UnstagedBackend : IBackend
    {
        private readonly FolderBackend _folder = new(new MemoryFolder());

        public DatabaseAddress Address => _folder.Address;

        public (IDatabaseHost Host, ISchemaChange? Change) Open(ProgramSchema? program, IDatabaseOptions options, Call call)
        {
            var engine = DatabaseEngine.Start(_folder.OpenStore(options, creates: true), options);
            var admission = new Admission(program!.Text, program.Migrations, IsShared: true, RunsInStages: false);
            var (format, change) = Call.Result(engine.AdmitAsync(admission, call));
            var limits = new SessionLimits(options.LockTimeout, options.TransactionLimit);
            return (new LocalHost(engine, new ProgramFormat(engine.Store, format), limits), change);
        }

        public IRestore BeginRestore(RestorePlan plan, IDatabaseOptions options) => _folder.BeginRestore(plan, options);
    }
}
