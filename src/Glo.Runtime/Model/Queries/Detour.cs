namespace Glo.Model;

/// <summary>A path step where a cast or an overridden property replaces the stored member for some holders.</summary>
/// <param name="Step">
/// The position in <see cref="MemberPath.Members"/>. One past the last means a sort by the class's own CompareTo: the
/// path then gives each object's position in that order.
/// </param>
/// <param name="StoredIn">The ids of the classes whose stored member counts. For other objects it is computed, or null.</param>
internal sealed record Detour(int Step, IReadOnlySet<int> StoredIn)
{
    /// <summary>What the program has computed, by the bytes of their holder: a reference or an embedded value.</summary>
    public Dictionary<byte[], byte[]> Computed { get; init; } = new(KeyComparer.Instance);
}
