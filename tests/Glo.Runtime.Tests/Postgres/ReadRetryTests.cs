using Glo.Common;
using Glo.LowerSeam;
using Glo.Postgres;

namespace Glo.Tests.Postgres;

/// <summary>The first query of a state runs again if its connection is lost, which can be after its rows have arrived.</summary>
internal sealed class ReadRetryTests : PostgresFixture
{
    private const string OfBlockedReader =
        "from pg_locks where relation = 'glo_rows'::regclass and pid in (select pid from pg_locks where not granted)";

    private static readonly TableId Table = TableId.FirstFree;

    [Test]
    public async Task RowsThatAreReadAheadTwiceCountOnce()
    {
        var (reader, probes) = OpenOnOneRow();

        await LoseConnectionAfterRows(call => reader.ReadAheadAsync(probes, call), meanwhile: "select");

        Assert.That(await reader.CountAsync(Table, KeyRange.StartingWith(probes.KeyOf(0)), Call.Blocking), Is.EqualTo(1));
    }

    [Test]
    public async Task ARowThatOnlyTheLostStateHadIsNotFound()
    {
        var (reader, probes) = OpenOnOneRow();

        await LoseConnectionAfterRows(call => reader.FindAsync(probes, call), meanwhile: "delete from glo_rows");

        Assert.That(probes[0].Exists, Is.False);
    }

    private (ITableReader Reader, Probes Probes) OpenOnOneRow()
    {
        var store = Own(new PostgresBackend(Schema.Location).OpenStore(new GloOptions(), creates: true));
        Schema.Ask($"insert into glo_rows values ({Table.Value}, 'key', '', '', 'value')");
        var probes = new Probes();
        probes.Key.WriteRaw("key"u8);
        probes.Add(Table);
        var reader = Own(store.OpenReader());
        reader.Pin();
        return (reader, probes);
    }

    /// <summary>A batch reads glo_meta after its query, and PostgreSQL sends the rows so far along with its last error.</summary>
    private async Task LoseConnectionAfterRows(Func<Call, ValueTask> read, string meanwhile)
    {
        var blocker = Block("glo_meta");
        var reading = read(Call.Async(CancellationToken.None));
        Eventually.Holds(() => Schema.Ask($"select true {OfBlockedReader}") is true);
        Schema.Ask(meanwhile);
        Schema.Ask($"select pg_terminate_backend(pid) {OfBlockedReader}");
        blocker.Close();
        await reading;
    }
}
