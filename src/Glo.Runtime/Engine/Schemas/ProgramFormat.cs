using Glo.LowerSeam;
using Glo.Model;

namespace Glo.Engine;

/// <summary>The format in which one program uses a database. It is updated when a newer program changes the schema.</summary>
internal sealed class ProgramFormat(ITableStore store, RecordFormat admitted)
{
    private readonly Lock _gate = new();
    private volatile RecordFormat _format = admitted;

    /// <summary>The program's schema. It stays the same instance, because its queries refer to it.</summary>
    public DatabaseSchema Schema { get; } = admitted.ForSessions.Schema;

    /// <exception cref="SchemaMismatchException">The database no longer has all that the program knows.</exception>
    public RecordFormat Current()
    {
        var format = _format;
        return store.Epoch <= format.Epoch ? format : Readmit();
    }

    private RecordFormat Readmit()
    {
        lock (_gate)
        {
            if (store.Epoch > _format.Epoch)
            {
                _format = Catalog.Known(store).FormatOf(_format.ForSessions.Layout, Schema);
            }

            return _format;
        }
    }
}
