using System.CommandLine;
using System.Globalization;
using System.Text;
using Glo.Api;
using Glo.Embedded;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Cli;

/// <summary>The commands that say what a database is, and what is happening in it.</summary>
internal static class InspectCommands
{
    public static IEnumerable<Command> All(Terminal terminal) =>
        [Info(terminal), Schema(terminal), Watch(terminal), Locks(terminal)];

    private static DatabaseCommand Info(Terminal terminal) => new DatabaseCommand(
        "info", "Show the schema's name and version, and how many objects each class has.",
        "glo info data/music", "glo info http://127.0.0.1:4000/Music").Does((call, host) =>
    {
        using var reader = new GenericReader(host, call.Token);
        terminal.Line($"Schema: {host.Schema.Name} {host.Schema.Version}");
        terminal.Line($"Database id: {host.Identity.Value}");
        if (call.Settings.Backend is FolderBackend { Folder.Path: var folder })
        {
            terminal.Line($"Size on disk: {new DirectoryInfo(folder).EnumerateFiles().Sum(file => file.Length)} bytes");
        }

        host.Schema.Migrations.ToList().ForEach(migration => terminal.Line($"Migration: {migration}"));
        var classes = host.Schema.Classes.OrderBy(type => type.Name, StringComparer.Ordinal);
        terminal.Table(["Class", "Id", "Base", "Objects", "Indexes"], classes.Select(type => (string[])
        [
            type.Name, $"{type.Id}", type.Base?.Name ?? "", reader.Count(new Query(type)).ToString(CultureInfo.InvariantCulture),
            string.Join(", ", type.Indexes.Select(index => index.IsUnique ? $"{index.Name} (unique)" : index.Name)),
        ]));
    });

    private static DatabaseCommand Schema(Terminal terminal)
    {
        var format = ToolCommand.Choice("--format", "The form", ["ini", "mermaid"], defaultsToFirst: true);
        return new DatabaseCommand(
            "schema", "Print the stored schema as its .ini file or as a Mermaid class diagram.",
            "glo schema data/music > Music.ini", "glo schema data/music --format mermaid") { format }.Does((call, host) =>
                terminal.Lines(call.Value(format) == "ini" ? host.Schema.Text : MermaidDiagram.Of(host.Schema)));
    }

    private static DatabaseCommand Locks(Terminal terminal) => new DatabaseCommand(
        "locks", "List who holds which lock now.", "glo locks http://127.0.0.1:4000/Music").Does((_, host) =>
    {
        var locks = Call.Result(host.ListLocksAsync(Call.Blocking));
        terminal.Table(["Object", "Class", "Mode", "Session", "Held by"], locks.Select(held => (string[])
        [
            $"{held.ObjId}", ClassOf(host, held.ObjId), $"{held.Mode}", held.Session, held.IsExplicit ? "lock" : "transaction",
        ]));
    });

    private static DatabaseCommand Watch(Terminal terminal)
    {
        Argument<string?> className =
            new("class") { Description = "The class to watch, instead of all", Arity = ArgumentArity.ZeroOrOne };
        Argument<string?> oql = new("oql") { Description = "What its objects must satisfy", Arity = ArgumentArity.ZeroOrOne };
        Option<bool> json = new("--json") { Description = "Print a JSON object for each change" };
        Option<long?> count = new("--count") { Description = "End after this many changes" };
        return new DatabaseCommand(
            "watch", "Print committed changes as they happen, until Ctrl+C.",
            "glo watch http://127.0.0.1:4000/Music",
            "glo watch http://127.0.0.1:4000/Music Album \"Year >= 2020\" --json") { className, oql, json, count }
            .Does((call, host) =>
            {
                var queue = new ChangeQueue<ObjChange>(ObjChange.Reload, call.Settings.Options.WatchBacklog);
                var type = call.Value(className) is { } name ? GenericReader.ClassNamed(host.Schema, name) : null;
                var query = type is null ? null : GenericReader.QueryOf(host.Schema, type, call.Value(oql), []);
                using var watch = Call.Result(query is not null
                    ? host.Watches.WatchAsync(query, queue.Add, Call.Blocking)
                    : host.Watches.WatchAsync(scope: null, queue.Add, Call.Blocking));
                using var ending = call.Token.Register(queue.End);
                terminal.Note(call.Settings.Backend is FolderBackend
                    ? "Watching. Nothing else can open the folder meanwhile: to see other programs' changes, use glo serve."
                    : "Watching.");
                int max = int.CreateSaturating(call.Value(count) ?? long.MaxValue);
                foreach (var change in queue.ReadAllAsync().ToBlockingEnumerable().Take(max))
                {
                    terminal.Output.WriteLine(Describe(change, ClassOf(host, change.ObjId), call.Value(json)));
                    terminal.Output.Flush();
                }
            });
    }

    private static string ClassOf(IDatabaseHost host, ObjId id) => host.Schema.FindClass(id.ClassId)?.Name ?? "";

    private static string Describe(ObjChange change, string className, bool asJson) => (asJson, change.Kind) switch
    {
        (true, ChangeKind.Reload) => "{\"Kind\":\"Reload\"}",
        (true, _) =>
            $"{{\"Kind\":\"{change.Kind}\",\"Class\":{new StringBuilder().AppendJson(className)},\"ObjId\":\"{change.ObjId}\"}}",
        (_, ChangeKind.Reload) => "Reload",
        _ => $"{change.Kind}\t{Escapes.Visible(className)}\t{change.ObjId}",
    };
}
