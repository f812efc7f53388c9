using Glo.Model;

namespace Glo.UpperSeam;

/// <summary>A query's results, a batch at a time.</summary>
internal interface IRecordStream
{
    /// <summary>How many records to ask for at a time, when all are needed.</summary>
    const int Batch = 256;

    /// <summary>Adds at least one record and at most a limit, or returns false at the end.</summary>
    ValueTask<bool> ReadAsync(List<StoredRecord> into, int limit, Call call);
}
