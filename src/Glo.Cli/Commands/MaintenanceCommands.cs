using System.CommandLine;
using Glo.Embedded;
using Glo.UpperSeam;

namespace Glo.Cli;

/// <summary>The commands that look after a database's files. Through a server they need the admin role.</summary>
internal static class MaintenanceCommands
{
    public static IEnumerable<Command> All(Terminal terminal)
    {
        Argument<string> folder = new("folder") { Description = "A new or empty folder on this machine" };
        var check = new DatabaseCommand(
            "check", "Verify pages, records, references and indexes. Exits with 3 if anything is wrong.", "glo check data/music");
        var reindex = new DatabaseCommand(
            "reindex", "Build every index anew from the objects, and compact.", "glo reindex data/music");
        var compact = new DatabaseCommand("compact", "Shrink the data file to what it holds.", "glo compact data/music");
        var backup = new DatabaseCommand(
            "backup", "Copy one committed state into a folder, which then is a database.",
            "glo backup data/music backups/monday", "glo backup http://127.0.0.1:4000/Music backups/monday") { folder };
        return
        [
            Runs(check, "No damage was found.", (_, host, meter) => host.Check(meter)),
            Runs(reindex, "The indexes are built anew.", (_, host, meter) => host.Compact(reindexes: true, meter)),
            Runs(compact, "The database is compacted.", (_, host, meter) => host.Compact(reindexes: false, meter)),
            Runs(backup, "The backup is written.", (call, host, meter) =>
                host.Backup(call.Value(folder)!, keepsKey: true, null, meter)),
            Salvage(terminal),
        ];

        DatabaseCommand Runs(DatabaseCommand command, string done, Action<Invocation, IDatabaseHost, ProgressMeter> work) =>
            command.Does((call, host) => terminal.Line(terminal.WithProgress(progress =>
            {
                work(call, host, new ProgressMeter(progress, call.Token));
                return done;
            })));
    }

    private static DatabaseCommand Salvage(Terminal terminal)
    {
        Argument<string> folder = new("folder") { Description = "A new or empty folder" };
        return new DatabaseCommand(
            "salvage", "Save every readable object of a damaged folder into a new one. Exits with 3 if anything was lost.",
            "glo salvage data/music data/rescued") { folder }.Does(call =>
        {
            string damaged = (call.Settings.Backend as FolderBackend)?.Folder.Path ?? throw new UsageException(
                "Salvage reads files. Stop the server, and give the database's folder. PostgreSQL has its own tools.");
            var report = terminal.WithProgress(
                progress => GloDatabase.Salvage(damaged, call.Value(folder)!, call.Settings.Options.Key, progress, call.Token));
            terminal.Line($"Saved {report.SavedObjects} objects.");
            terminal.Report(report.Findings.Concat(report.LostObjects.Select(id => $"Lost: {id}")));
            return report.Findings.Count + report.LostObjects.Count == 0 ? ExitCode.Done : ExitCode.Damaged;
        });
    }
}
