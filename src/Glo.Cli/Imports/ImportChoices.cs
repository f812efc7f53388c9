using System.Text;
using Glo.Api;

namespace Glo.Cli;

/// <summary>What the user has said about their file. A null is worked out from the file, if that is safe.</summary>
internal sealed record ImportChoices(
    IReadOnlyList<string> Ignored, bool? IsDayFirst, char? DecimalMark, TimeSpan? Offset, char? Delimiter, Encoding? Encoding);

/// <summary>One value of a user's file, under the name of its column.</summary>
internal readonly record struct Entry(Field Field, Position Position)
{
    public string Column => Position.Name!;
}

/// <summary>A row of a user's file.</summary>
internal sealed record FileRow(Position Position, List<Entry> Entries);
