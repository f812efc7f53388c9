namespace Glo.CodeFixes;

/// <summary>One way to fix a diagnostic. It edits text, so that the user's formatting stays as it is.</summary>
/// <param name="Title">What the editor offers.</param>
/// <param name="Changes">The edits, all in the diagnostic's document.</param>
public sealed record Repair(string Title, params TextChange[] Changes)
{
    /// <summary>Repairs of one kind are applied together by "fix all".</summary>
    public string Kind { get; init; } = Title;
}
