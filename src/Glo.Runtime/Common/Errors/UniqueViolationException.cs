namespace Glo;

/// <summary>A key of a unique index belongs to another object, or is reserved by another session's transaction.</summary>
public sealed class UniqueViolationException : GloException
{
    internal UniqueViolationException(string message, string indexName)
        : base(message) => IndexName = indexName;

    /// <summary>The index, as <c>Class.Index</c>.</summary>
    public string IndexName { get; }

    /// <summary>The object that was refused the key.</summary>
    internal ObjId RefusedId { get; init; }
}
