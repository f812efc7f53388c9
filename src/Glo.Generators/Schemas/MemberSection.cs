namespace Glo.Generators.Schemas;

internal sealed record MemberSection(
    string Name,
    EquatableArray<string> FormerNames,
    string Type,
    EquatableArray<string> TypeInfo,
    string? Default,
    string? Description);
