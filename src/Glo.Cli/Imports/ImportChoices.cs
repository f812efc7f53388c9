using System.Text;
using Glo.Api;

namespace Glo.Cli;

/// <summary>
/// What the user has said about their file. What is null is worked out from the file, if that can be done safely.
/// </summary>
internal sealed record ImportChoices
{
    public IReadOnlyList<string> Ignored { get; init; } = [];

    public bool? IsDayFirst { get; init; }

    public char? DecimalMark { get; init; }

    public TimeSpan? Offset { get; init; }

    public char? Delimiter { get; init; }

    public Encoding? Encoding { get; init; }
}

/// <summary>One value of a user's file, under the name of its column.</summary>
internal readonly record struct Entry(Field Field, Place Place)
{
    public string Column => Place.Name!;
}

/// <summary>A row of a user's file.</summary>
internal sealed record FileRow(Place Place, List<Entry> Entries);
