using System.CommandLine;
using Glo.Explorer;
using Glo.Hosting;
using Glo.Server;
using Glo.UpperSeam;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Glo.Cli;

/// <summary>The commands that listen until Ctrl+C or SIGTERM.</summary>
internal static class ServingCommands
{
    public static IEnumerable<Command> All(Terminal terminal) => [Explore(terminal), Serve(terminal)];

    private static ToolCommand Serve(Terminal terminal)
    {
        Option<string> ini =
            new("--ini") { Description = $"The settings, instead of {IniFile.DefaultName} in the current folder" };
        var command = new ToolCommand("serve", "Run a GloServer.", ["glo serve", "glo serve --ini /etc/glo/DB.ini"]) { ini };
        command.SetAction(async (parsed, token) =>
        {
            await using var server = await OwnServer.StartAsync(
                GloServerOptions.FromIni(parsed.GetValue(ini)),
                services => services.AddLogging(logging => logging.AddProvider(new TerminalLog(terminal)).AddFilter(IsShown)));
            await server.WaitForShutdownAsync(token);
        });
        return command;
    }

    private static bool IsShown(string? category, LogLevel level) => category?.StartsWith("Glo", StringComparison.Ordinal) == true
        ? level >= LogLevel.Information
        : level >= LogLevel.Warning && category?.Split('.') is not (["Grpc", ..] or [_, _, "Hosting", ..]);

    private static DatabaseCommand Explore(Terminal terminal)
    {
        Option<ushort> port = new("--port") { Description = "The port on loopback, instead of any free one" };
        return new DatabaseCommand(
            "explore", "Serve GloExplorer, a web page to browse and edit the database, and print its link.",
            "glo explore data/music", "glo explore http://127.0.0.1:4000/Music --port 4100") { port }.Does(call =>
        {
            // A person who is waiting for a lock would rather hear who has it.
            call.Settings.Options.LockTimeout = TimeSpan.FromSeconds(1);
            call.Settings.Options.CacheSize = Math.Max(call.Settings.Options.CacheSize, new GloOptions().CacheSize);
            using var host = call.Open();
            ExploreAsync(host, call.Value(port), call.Token).GetAwaiter().GetResult();
            return ExitCode.Done;
        });

        async Task ExploreAsync(IDatabaseHost host, int number, CancellationToken token)
        {
            await using var explorer = await ExplorerServer.StartAsync(host, number);
            terminal.Line($"{explorer.Link}");
            await terminal.Output.FlushAsync(CancellationToken.None);
            terminal.Note("Open this link, and keep it to yourself: it allows what you are allowed. Ctrl+C ends GloExplorer.");
            await explorer.WaitAsync(token);
        }
    }

    /// <summary>Writes a line to stderr for each entry.</summary>
    private sealed class TerminalLog(Terminal terminal) : ILoggerProvider, ILogger
    {
        public ILogger CreateLogger(string categoryName) => this;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            terminal.Note($"{DateTime.UtcNow:s}Z {logLevel}: {formatter(state, exception)}" + exception switch
            {
                null => "",
                GloException => $" {exception.Message}",
                _ => $" {exception}",
            });

        public void Dispose()
        {
        }
    }
}
