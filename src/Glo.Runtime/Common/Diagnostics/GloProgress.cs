namespace Glo;

/// <summary>How far a long operation has come.</summary>
public sealed record GloProgress
{
    internal GloProgress(string stage, long done, long total) => (Stage, Done, Total) = (stage, done, total);

    /// <summary>What is being done, in words for people. For a migration it is the migration's name.</summary>
    public string Stage { get; }

    /// <summary>How much of the stage is done.</summary>
    public long Done { get; }

    /// <summary>How much the stage has to do.</summary>
    public long Total { get; }
}
