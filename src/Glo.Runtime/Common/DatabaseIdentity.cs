namespace Glo.Common;

/// <summary>Tells databases apart, and stays equal when one is closed, moved and opened again.</summary>
internal sealed record DatabaseIdentity(Guid Value);
