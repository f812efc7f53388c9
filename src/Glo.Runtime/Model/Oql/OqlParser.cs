namespace Glo.Model;

/// <summary>What an OQL text asks for: objects, or with 'select' a report.</summary>
/// <param name="Report">Without columns, its query gives objects.</param>
/// <param name="Names">The names of the columns.</param>
internal sealed record OqlQuery(Report Report, IReadOnlyList<string> Names)
{
    public bool IsReport => Names.Count > 0;

    public Query Query => Report.Query;
}

/// <summary>Reads OQL into the steps that lambdas also give. It needs only the schema.</summary>
internal static class OqlParser
{
    /// <param name="text">A condition, an order and a limit, each of which may be left out.</param>
    /// <param name="schema">The database's schema.</param>
    /// <param name="root">The class whose members the text names.</param>
    /// <param name="arguments">The values of <c>$1</c> and up: scalars, ids for objects, and lists of those.</param>
    public static List<Step> Parse(string text, DatabaseSchema schema, ClassSchema root, IReadOnlyList<object?> arguments) =>
        [.. Read(text, new OqlBinder(schema, root, arguments), allowsReport: false).Query.Steps];

    /// <summary>Like <see cref="Parse"/>, but the text may start with 'select'.</summary>
    public static OqlQuery ParseAny(string text, DatabaseSchema schema, ClassSchema root, IReadOnlyList<object?> arguments) =>
        Read(text, new OqlBinder(schema, root, arguments), allowsReport: true);

    private static OqlQuery Read(string text, OqlBinder binder, bool allowsReport)
    {
        if (text.Length > Limits.OqlLength)
        {
            throw new LimitExceededException(
                $"OQL may have at most {Limits.OqlLength} characters. Pass long texts and lists as parameters.");
        }

        var clauses = new OqlClauses(text, binder, allowsReport);
        List<Step> steps = clauses.Where is { } where ? [new WhereStep(binder.Conditions.Bind(where))] : [];
        List<Operand> columns = [];
        if (clauses.Columns.Count > 0)
        {
            columns = new OqlReport(clauses, binder).AddSteps(steps);
        }
        else if (clauses.Order.Count > 0)
        {
            steps.Add(binder.BindOrder(clauses.Order));
        }

        if (clauses.Offset is { } offset)
        {
            steps.Add(new SkipStep(binder.Arguments.CountOf(offset)));
        }

        if (clauses.Limit is { } limit)
        {
            steps.Add(new TakeStep(binder.Arguments.CountOf(limit)));
        }

        binder.Arguments.EnsureAllAreUsed(clauses.End);
        var query = new Query(binder.Root) { Steps = [.. steps] };
        return new OqlQuery(new Report(query, columns), clauses.Columns.ConvertAll(column => column.Name));
    }
}
