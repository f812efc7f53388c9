namespace Glo.Common;

/// <summary>What metrics and traces say of where a database is. It never holds a user, a secret or a folder's path.</summary>
internal sealed record DatabaseAddress(string? Namespace, string? Server = null, int? Port = null);
