namespace Glo.Model;

/// <summary>
/// Finds what a database would lose or reinterpret by taking a program's schema, beyond what migrations give up.
/// </summary>
internal sealed class SchemaComparison(
    DatabaseSchema stored, DatabaseSchema wanted, PermanentIds ids, IReadOnlySet<string> discarded)
{
    private const int MaxListed = 10;
    private const string Advice = "Undo the change, mark a rename with [FormerName]";

    /// <summary>Each problem, with the name by which a migration can give it up.</summary>
    public List<(string Name, string Problem)> Problems { get; } = [.. stored.Types.Values
        .SelectMany(type => Compare(type, wanted.Counterpart(type), ids))
        .Where(each => !discarded.Contains(each.Name))];

    /// <summary>It goes by the message, which is all that a server passes on.</summary>
    public static bool SaysIsGone(SchemaMismatchException refusal, string className) =>
        refusal.Message.Contains($" class {className} is gone", StringComparison.Ordinal);

    /// <summary>The message of <see cref="ToException"/> without its advice.</summary>
    public static string FindingsOf(SchemaMismatchException refusal) => refusal.Message.Split(Advice)[0];

    public SchemaMismatchException ToException()
    {
        var listed = Problems.Take(MaxListed).ToList();
        bool lacksASubclass = stored.Classes.Any(type => type.Base is not null && wanted.Counterpart(type) is null);
        string moved = lacksASubclass ? ", reference the assembly to which a subclass has moved" : "";
        string other =
            stored.Name == wanted.Name ? "" : $", which is schema {stored.Name}. Is this the right folder? The differences";
        return new SchemaMismatchException(
            $"The program's schema {wanted.Name} would lose or reinterpret what the database holds{other}: "
            + $"{string.Join("; ", listed.Select(each => each.Problem))}{(Problems.Count > MaxListed ? "; and more" : "")}. "
            + "Nothing was changed. "
            + $"{Advice}{moved}, or add to GloOptions.Migrations a Migration that calls "
            + $"Discard({string.Join(", ", listed.Select(each => $"\"{each.Name}\""))}) and carries over what is to be kept.");
    }

    private static IEnumerable<(string Name, string Problem)> Compare(TypeSchema stored, TypeSchema? wanted, PermanentIds ids)
    {
        if (wanted is null || (stored is ClassSchema { IsAbstract: false } && wanted is ClassSchema { IsAbstract: true }))
        {
            yield return (stored.Name,
                $"{(stored is ClassSchema ? "class" : "embedded type")} {stored.Name} is "
                + $"{(wanted is null ? "gone" : "now abstract")}");
        }

        if (wanted is not null && stored.Base is { } lost && !wanted.SelfAndBases.Any(type => type.Id == lost.Id))
        {
            yield return ($"{stored.Name}.base", $"{stored.Name} no longer derives from {lost.Name}");
        }

        foreach (var member in stored.Members.Where(member => wanted is not null && member.DeclaringType == stored))
        {
            var now = Array.Find(wanted!.Members, other => other.Id == ids.Canonical(member));
            string? problem = now is null ? "is gone"
                : stored.Members.Take(member.Position).FirstOrDefault(other => ids.Canonical(other) == now.Id) is { } same
                    ? $"would be merged with {same}, and one of the two values lost"
                : member.Type.IsLazyCollection
                    && member.EntriesTable != now.EntriesTable ? "is a lazy collection, and cannot be merged with another"
                : Widening.Obstacle(member.Type, now.Type);
            if (problem is not null)
            {
                yield return ($"{member}", $"{member} {problem}");
            }
        }
    }
}
