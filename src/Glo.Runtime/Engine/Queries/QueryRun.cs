using Glo.Model;

namespace Glo.Engine;

/// <summary>What all stages of one running query share.</summary>
/// <param name="records">The state that it reads.</param>
/// <param name="memory">How many bytes each sort or grouping may keep.</param>
internal sealed class QueryRun(RecordTables records, int memory)
{
    public RecordTables Records => records;

    public DatabaseSchema Schema => records.Schema;

    public int Memory => memory;

    public RecordCache Cache => field ??= new RecordCache(records, memory);
}
