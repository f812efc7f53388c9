using System.CommandLine;
using Glo.Api;
using Glo.Model;

namespace Glo.Cli;

internal static class QueryCommand
{
    public static Command Create(Terminal terminal)
    {
        Argument<string> className = new("class") { Description = "The class, with its subclasses" };
        Argument<string?> oql =
            new("oql") { Description = "A select, a condition, an order and a limit", Arity = ArgumentArity.ZeroOrOne };
        Option<string[]> arguments = new("--arg") { Description = "The text for $1, then for $2, and so on" };
        Option<bool> json = new("--json") { Description = "Print a JSON array" };
        Option<bool> csv = new("--csv") { Description = "Print CSV" };
        Option<bool> explain = new("--explain") { Description = "Print the plan instead of the results" };
        return new DatabaseCommand(
            "query", "Print the objects that OQL selects, or a report.",
            "glo query data/music Album \"Year >= 2020 order by Title limit 10\"",
            "glo query data/music Track 'Name like $1' --arg 'Love*' --csv > love.csv",
            "glo query data/music Album \"select Year, count() as Albums group by Year order by Albums desc\"",
            "glo query data/music Album \"Artist.Name = 'U2'\" --explain") { className, oql, arguments, json, csv, explain }
            .Does((call, host) =>
            {
                if (new[] { json, csv, explain }.Count(call.Value) > 1)
                {
                    throw new UsageException("Give only one of --json, --csv and --explain.");
                }

                var type = GenericReader.ClassNamed(host.Schema, call.Value(className)!);
                var query = OqlParser.ParseAny(call.Value(oql) ?? "", host.Schema, type, call.Value(arguments) ?? []);
                using var reader = new GenericReader(host, call.Token);
                QueryOutput output =
                    query.IsReport ? new ReportOutput(reader, query, terminal) : new ObjectOutput(reader, query.Query, terminal);
                Action print = call.Value(explain) ? output.Explain
                    : call.Value(json) ? output.PrintJson
                    : call.Value(csv) ? output.PrintCsv
                    : output.PrintTable;
                print();
            });
    }
}
