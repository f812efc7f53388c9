namespace Glo.Common;

/// <summary>Consecutive counters for object ids, from one that is included to one that is not.</summary>
internal readonly record struct IdBlock(long First, long End)
{
    /// <exception cref="LimitExceededException">The block reaches beyond the last id.</exception>
    public IdBlock WithinLimit() => End <= ObjId.MaxCounter
        ? this
        : throw new LimitExceededException("The database has given all of its 2^48 object ids. Copy the objects into a new one.");
}
