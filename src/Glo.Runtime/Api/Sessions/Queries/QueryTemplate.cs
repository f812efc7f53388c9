using System.Linq.Expressions;
using Glo.Model;

namespace Glo.Api;

/// <summary>What a query gives.</summary>
internal enum Ending
{
    Rows,
    First,
    Single,
    ElementAt,
    Count,
    Any,
    None,

    /// <summary>A sum, an average, a minimum or a maximum.</summary>
    Value,
}

/// <summary>A whole <c>Query&lt;T&gt;()</c>, translated.</summary>
/// <param name="Report">What the database runs. It has no columns if its rows are the query's own objects.</param>
/// <param name="Projection">What becomes of the columns, if there are any.</param>
/// <param name="Ending">What becomes of the rows.</param>
internal sealed record QueryTemplate(Report Report, Projection? Projection, Ending Ending)
{
    /// <summary>Whether no row gives the default value, and not an error.</summary>
    public bool HasDefault { get; private init; }

    public bool IsTracked { get; private init; }

    public IncludePath[] Includes { get; private init; } = [];

    /// <summary>Takes the query and the arguments of its last operator. The option is that operator's name and type.</summary>
    public static QueryTemplate Translate(Translator translator, Expression[] trees)
    {
        var (name, type) = ((string, Type))translator.Option!;
        var rows = translator.Sequences.Translate(trees[0], isWhole: true);
        return End(translator, rows, name, Array.ConvertAll(trees[1..], Translator.Unquoted), type) with
        {
            HasDefault = name.EndsWith("OrDefault", StringComparison.Ordinal)
                || (name is "MinBy" or "MaxBy" or "Min" or "Max" or "Average" && type.AdmitsNull()),
            IsTracked = rows.IsTracked,
            Includes = rows.Includes,
        };
    }

    private static QueryTemplate End(Translator translator, SequenceBuilder rows, string name, Expression[] arguments, Type type)
    {
        switch (name, arguments)
        {
            case ("", []):
                return Selecting(translator, rows, Ending.Rows);
            case ("Count" or "LongCount" or "Any", []):
                break;
            case ("Count" or "LongCount" or "Any", [var predicate]):
                translator.Sequences.Where(rows, predicate);
                break;
            case ("All", [var predicate]):
                rows.Where(
                    ConditionTranslator.Not(translator.Conditions.Translate(translator.Variables.Apply(predicate, rows.Row))));
                break;
            case ("Contains", [var item, .. var comparer]):
                rows.Where(translator.Aggregates.Among(rows, item, comparer));
                break;
            case (_, [] or [LambdaExpression]) when AggregateTranslator.FunctionOf(name) is { } function:
                var value = arguments is [var selector] ? translator.Variables.Apply(selector, rows.Row) : rows.Row;
                var (aggregation, like) = translator.Aggregates.Of(function, value);
                var report = Report.Of(QueryOf(rows), aggregation);
                return new QueryTemplate(report, Projection.Of(like with { Value = report.Columns[0] }, type), Ending.Value);
            case var _ when AggregateTranslator.IsPick(name):
                translator.Aggregates.Seek(rows, name, arguments, arguments.FirstOrDefault() ?? rows.Row);
                bool isSingle = name.StartsWith("Single", StringComparison.Ordinal);
                rows.Add(new TakeStep(isSingle ? 2 : 1));
                return Selecting(
                    translator, rows, isSingle ? Ending.Single : name == "ElementAt" ? Ending.ElementAt : Ending.First);
            default:
                throw new QueryException($"The database cannot run this {name}. Call AsEnumerable() first to run it in memory.");
        }

        return Counting(rows, name switch { "Count" or "LongCount" => Ending.Count, "All" => Ending.None, _ => Ending.Any });
    }

    private static Query QueryOf(SequenceBuilder rows) => ((ObjectSource)rows.Source).Query with { Steps = rows.Build().Steps };

    private static QueryTemplate Counting(SequenceBuilder rows, Ending ending)
    {
        if (ending != Ending.Count)
        {
            rows.Add(new TakeStep(1));
        }

        return new(rows.IsOfObjects ? new Report(QueryOf(rows), []) : Report.Of(QueryOf(rows), Aggregation.Count), null, ending);
    }

    private static QueryTemplate Selecting(Translator translator, SequenceBuilder rows, Ending ending)
    {
        if (rows is { IsOfObjects: true, Row: ParameterExpression row }
            && translator.Variables.Find(row)?.Value is MemberPath { IsRoot: true })
        {
            return new QueryTemplate(new Report(QueryOf(rows), []), null, ending);
        }

        // The projection may add aggregates to the groups, so the steps are built after it.
        var projection = ProjectionBuilder.Of(translator, rows.Row);
        return new QueryTemplate(new Report(QueryOf(rows), projection.Columns), projection, ending);
    }
}
