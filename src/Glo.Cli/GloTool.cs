using System.CommandLine;
using System.CommandLine.Help;
using Glo.Api;

namespace Glo.Cli;

/// <summary>What the tool tells a script.</summary>
internal enum ExitCode
{
    Done = 0,
    Failed = 1,
    Usage = 2,
    Damaged = 3,
    Unavailable = 4,
    Denied = 5,
    Interrupted = 130,
}

/// <summary>The glo tool.</summary>
internal static class GloTool
{
    private const string Description = """
        Serve, explore, query, check, export and import Glo databases.

        A database is a folder, a server's URL, a PostgreSQL location, or a DB.ini that names one. A server's token comes from
        GLO_TOKEN. Exit codes: 0 done, 1 failed, 2 wrong usage or query, 3 damaged, 4 in use or unreachable, 5 access denied.
        """;

    public static async Task<int> RunAsync(string[] arguments, Terminal terminal, CancellationToken token = default)
    {
        Command[] commands =
        [
            .. InspectCommands.All(terminal), QueryCommand.Create(terminal), .. MaintenanceCommands.All(terminal),
            .. TransferCommands.All(terminal), .. ServingCommands.All(terminal),
        ];
        var root = new Command("glo", Description) { new HelpOption { Action = new HelpWithExamples() }, new VersionOption() };
        Array.ForEach(commands, root.Add);

        // An argument that starts with @ is a query or a path, not a file of more arguments.
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null };
        var parsed = root.Parse(arguments is [] ? ["--help"] : arguments, configuration);
        if (parsed.Errors.Count > 0)
        {
            var command = parsed.CommandResult.Command;
            terminal.Note(command == root ? parsed.Errors[^1].Message : parsed.Errors[0].Message);
            terminal.Note(command == root ? "See glo --help." : $"See glo {command.Name} --help.");
            return (int)ExitCode.Usage;
        }

        try
        {
            int code = await parsed.InvokeAsync(new InvocationConfiguration
            {
                Output = terminal.Output,
                Error = terminal.Errors,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = TimeSpan.FromMinutes(1),
            }, token);
            await terminal.Output.FlushAsync(CancellationToken.None);
            return code;
        }
        catch (ReaderGoneException)
        {
            return (int)ExitCode.Done;
        }
        catch (Exception exception)
        {
            terminal.Note(exception switch
            {
                OperationCanceledException => "glo: interrupted.",
                _ when QueryFaults.IsFault(exception) => $"glo: {exception.Message}",
                GloException or IOException or UnauthorizedAccessException or ArgumentException => $"glo: {exception.Message}",
                _ => $"glo: this is a bug in Glo ({exception.GetType().Name}): {exception.Message}",
            });
            return (int)CodeOf(exception);
        }
    }

    private static ExitCode CodeOf(Exception exception) => exception switch
    {
        OperationCanceledException => ExitCode.Interrupted,
        _ when QueryFaults.IsFault(exception) => ExitCode.Failed,
        UsageException or QueryException or ArgumentException => ExitCode.Usage,
        CorruptDataException => ExitCode.Damaged,
        DatabaseInUseException or ConnectionException => ExitCode.Unavailable,
        AccessDeniedException or WrongKeyException => ExitCode.Denied,
        _ => ExitCode.Failed,
    };

    private sealed class HelpWithExamples : System.CommandLine.Invocation.SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int code = new HelpAction().Invoke(parseResult);
            if (parseResult.CommandResult.Command is ToolCommand command)
            {
                parseResult.InvocationConfiguration.Output.WriteLine(
                    $"Examples:{string.Concat(command.Examples.Select(example => $"\n  {example}"))}");
            }

            return code;
        }
    }
}

/// <summary>The arguments are each valid, but make no sense together.</summary>
internal sealed class UsageException(string message) : GloException(message);
