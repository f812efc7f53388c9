namespace Glo.Model;

/// <summary>
/// Finds what a database would lose or reinterpret by taking a program's schema, beyond what migrations discard.
/// </summary>
internal sealed class SchemaComparison(
    DatabaseSchema stored, DatabaseSchema wanted, PermanentIds ids, IReadOnlySet<string> discarded)
{
    private const int MaxListed = 10;
    private const string Advice = "Undo the change, mark a rename with [FormerName]";

    /// <summary>Each problem, with the name by which a migration can discard it.</summary>
    public List<(string Name, string Problem)> Problems { get; } = [.. stored.Types.Values
        .SelectMany(type => SchemaLoss.Find(type, wanted.Counterpart(type), ids), Describe)
        .Where(each => !discarded.Contains(each.Name))];

    /// <summary>Searches the message, because a server passes on nothing else of the exception.</summary>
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

    private static (string Name, string Problem) Describe(TypeSchema type, SchemaLoss loss)
    {
        var (kind, member, other) = loss;
        string typeKind = type is ClassSchema ? "class" : "embedded type";
        string problem = kind switch
        {
            LossKind.TypeGone => $"{typeKind} {type} is gone",
            LossKind.NowAbstract => $"{typeKind} {type} is now abstract",
            LossKind.BaseLost => $"{type} no longer derives from {type.Base}",
            LossKind.MemberGone => $"{member} is gone",
            LossKind.ValuesMerged => $"{member} would be merged with {other}, and one of the two values lost",
            LossKind.TableLost => $"{member} is a lazy collection, and cannot be merged with another",
            LossKind.TypeNarrowed => $"{member} was {member!.Type} and is now {other!.Type}",
            _ => $"{member} has the enum value {Widening.LostEnumValues(member!.Type, other!.Type).First().Name}, "
                + "which is gone or renumbered",
        };
        return (kind == LossKind.BaseLost ? $"{type}.base" : member?.ToString() ?? type.Name, problem);
    }
}
