namespace Glo.Common;

/// <summary>
/// Names one state of an object. The version alone would not: a rollback frees its numbers, and a copy that was read
/// before the rollback must not pass for the state that a later commit gives the same number.
/// </summary>
internal readonly record struct Revision(long Version, long ChangedTicks)
{
    public bool IsStored => Version != 0;
}
