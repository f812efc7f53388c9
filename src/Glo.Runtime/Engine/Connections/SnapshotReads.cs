using Glo.LowerSeam;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>One committed state, pinned until it is disposed. Its reads ignore other sessions' locks.</summary>
internal sealed class SnapshotReads(ITableReader tables, RecordFormat format) : IReadConnection
{
    private readonly LocalView _view = new(new RecordTables(tables, format), _ => { });

    public static async ValueTask<IReadConnection> OpenAsync(ITableStore store, RecordFormat format, Call call)
    {
        var tables = store.OpenLastingReader();
        try
        {
            tables.Expect(format.Epoch);
            await tables.PinNowAsync(call).ConfigureAwait(false);
            return new SnapshotReads(tables, format);
        }
        catch
        {
            tables.Dispose();
            throw;
        }
    }

    public IRecordView Read() => _view;

    public IRecordView OpenView() => new LocalView(new RecordTables(tables, format), _ => { });

    public void Interrupt()
    {
        // A snapshot never waits.
    }

    public void Dispose() => tables.Dispose();
}
