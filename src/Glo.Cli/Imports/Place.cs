namespace Glo.Cli;

/// <summary>
/// Where something is in a file. In a table the column counts cells, and in JSON characters. Both count from 1.
/// </summary>
internal readonly record struct Place(string File, long Line, int Column = 0, string? Name = null)
{
    public GloException Error(string problem) => new(
        $"{File}, line {Line}{(Column > 0 ? $", column {Column}" : "")}{(Name is null ? "" : $" ({Name})")}: {problem} Nothing "
        + "was imported.");
}
