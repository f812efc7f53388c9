using Glo.Common;
using Glo.LowerSeam;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>One committed state, for as long as it is not disposed. No lock denies it anything.</summary>
internal sealed class SnapshotReads : IReadConnection
{
    private readonly ITableReader _tables;
    private readonly RecordFormat _format;
    private readonly IRecordView _view;

    private SnapshotReads(ITableReader tables, RecordFormat format)
    {
        (_tables, _format) = (tables, format);
        _view = OpenView();
    }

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

    public IRecordView OpenView() => new LocalView(new RecordTables(_tables, _format), _ => { });

    public void Interrupt()
    {
        // A snapshot never waits.
    }

    public void Dispose() => _tables.Dispose();
}
