using Glo.Generators.Diagnostics;

namespace Glo.Generators.Reading;

/// <summary>Reads [FormerName], and checks that each former name leads to one present name.</summary>
internal static class FormerNames
{
    public static IEnumerable<string> Of(IEnumerable<AttributeData> attributes, string presentName) =>
        attributes.Where(attribute => attribute.Is(GloAttributes.FormerName)).Select(NameIn)
            .Where(name => name != presentName && AssemblyReader.IsValidName(name)).Distinct();

    /// <param name="owner">What has the attributes, as messages name it.</param>
    /// <param name="attributes">Its attributes, of any kind.</param>
    /// <param name="findRival">Gives whatever else has or had a name.</param>
    /// <param name="problems">Collects the bad names.</param>
    public static void Check(
        string owner, IEnumerable<AttributeData> attributes, Func<string, string?> findRival, Problems problems)
    {
        foreach (var attribute in attributes.Where(attribute => attribute.Is(GloAttributes.FormerName)))
        {
            var name = NameIn(attribute);
            if (!AssemblyReader.IsValidName(name))
            {
                problems.Report(
                    Rules.InvalidName, attribute.Location(), name, "a former name", "Give one stored name, an identifier");
            }
            else if (findRival(name) is { } rival)
            {
                problems.Report(Rules.FormerNameClash, attribute.Location(), owner, name, rival);
            }
        }
    }

    public static void CheckEnum(ITypeSymbol type, Problems problems)
    {
        var values = type.GetMembers().OfType<IFieldSymbol>().Where(field => field.HasConstantValue).ToList();
        foreach (var value in values.Where(value => !value.GetAttributes().IsEmpty))
        {
            var earlier = values.TakeWhile(other => !other.IsSame(value));
            Check($"{type.Name}.{value.Name}", value.GetAttributes(), FindRival, problems);

            string? FindRival(string name)
            {
                var rival = values.Find(other => other.Name == name && !other.IsSame(value))
                    ?? earlier.FirstOrDefault(other => Of(other.GetAttributes(), other.Name).Contains(name));
                return rival is null ? null : $"{type.Name}.{rival.Name}";
            }
        }
    }

    private static string NameIn(AttributeData attribute) => attribute.Argument<string>(0) ?? "";
}
