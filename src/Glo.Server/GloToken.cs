namespace Glo;

/// <summary>A secret that clients present, and what it allows them.</summary>
public sealed class GloToken
{
    /// <summary>Makes a token without any role.</summary>
    /// <param name="name">What the log and error messages call it.</param>
    /// <param name="secret">
    /// What a client gives as <see cref="GloOptions.Token"/>: visible ASCII characters, best 32 random ones.
    /// </param>
    /// <exception cref="ArgumentException">The secret is empty, or has a space or a character beyond ASCII.</exception>
    public GloToken(string name, string secret)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        Name = name;
        Secret = IsWellFormed(secret) ? secret : throw new ArgumentException($"A token {Rule}", nameof(secret));
    }

    /// <summary>What the log and error messages call it.</summary>
    public string Name { get; }

    /// <summary>Its role for each database by name, or under <c>*</c>, for all that are not named.</summary>
    public IDictionary<string, GloRole> Roles { get; } = new Dictionary<string, GloRole>(StringComparer.OrdinalIgnoreCase);

    internal static string Rule => "must have 1 to 1,024 visible ASCII characters, and no space.";

    internal string Secret { get; }

    internal static bool IsWellFormed(string? secret) =>
        secret is { Length: > 0 and <= 1024 } && !secret.AsSpan().ContainsAnyExceptInRange('!', '~');

    internal GloRole RoleFor(string database) =>
        Roles.TryGetValue(database, out var role) || Roles.TryGetValue("*", out role) ? role : GloRole.None;
}
