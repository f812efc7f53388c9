using Glo.Model;

namespace Glo.Api;

/// <summary>A text or JSON is no value of its member. Whoever catches it knows where it came from, and says so.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1064", Justification = "Only the tools meet it.")]
internal sealed class ValueException(string message) : GloException(message)
{
    private const int LongestShown = 60;

    public static string Quote(string text) => $"'{(text.Length > LongestShown ? text[..LongestShown] + "…" : text)}'";

    public static ValueException Unfit(string text, StoredType type, string hint) => new($"{Quote(text)} is no {type}. {hint}");
}
