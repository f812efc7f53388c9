namespace Glo.Cli;

/// <summary>Where something is in a file. The column counts from 1: cells in a table, and characters in JSON.</summary>
internal readonly record struct Position(string File, long Line, int Column = 0, string? Name = null)
{
    public GloException Error(string problem) => new(
        $"{File}, line {Line}{(Column > 0 ? $", column {Column}" : "")}{(Name is null ? "" : $" ({Name})")}: {problem} "
        + "Nothing was imported.");
}
