using System.Text;
using Glo.Api;
using Microsoft.Win32.SafeHandles;
using Spectre.Console;

namespace Glo.Cli;

/// <summary>Whoever reads the output has stopped, as <c>head</c> does.</summary>
internal sealed class ReaderGoneException : Exception;

/// <summary>Results go to stdout and all else to stderr. Stored text is not trusted, so all text is escaped.</summary>
internal sealed class Terminal(TextWriter output, TextWriter errors, bool showsTables, bool showsProgress)
{
    public TextWriter Output => output;

    public TextWriter Errors => errors;

    /// <summary>Whether a person is looking at the output.</summary>
    public bool ShowsTables => showsTables;

    public static StreamWriter OpenStandardOutput()
    {
        // A FileStream keeps a position of its own, which is wrong for a file that the shell shares between commands.
        var redirected = !OperatingSystem.IsWindows() && Console.IsOutputRedirected ? new PipeOutput() : null;
        var stream = redirected is { CanSeek: false } ? redirected : Console.OpenStandardOutput();
        return new StreamWriter(stream, new UTF8Encoding(false), 64 * 1024);
    }

    public void Line(string text) => output.WriteLine(Escapes.Visible(text));

    /// <summary>Text of several lines.</summary>
    public void Lines(string text) => Array.ForEach(text.TrimEnd().Split(["\r\n", "\n"], StringSplitOptions.None), Line);

    /// <summary>Lines that explain an exit code, which must stand even if nobody reads them to the end.</summary>
    public void Report(IEnumerable<string> lines)
    {
        try
        {
            lines.ToList().ForEach(Line);
            output.Flush();
        }
        catch (ReaderGoneException)
        {
        }
    }

    public void Note(string text) => errors.WriteLine(Escapes.Visible(text));

    /// <summary>Draws a table for a person. For a program, it streams lines with tabs between the cells.</summary>
    public void Table(IReadOnlyList<string> header, IEnumerable<IEnumerable<string>> rows)
    {
        if (!showsTables)
        {
            foreach (var row in rows.Prepend(header))
            {
                output.WriteLine(string.Join('\t', row.Select(Escapes.Visible)));
            }

            return;
        }

        var bold = new Style(decoration: Decoration.Bold);
        TableColumn[] columns = [.. header.Select(name => new TableColumn(new Text(Escapes.Visible(name), bold)))];
        var table = new Table().Border(TableBorder.Rounded).BorderColor(Color.Grey).AddColumns(columns);
        foreach (var row in rows)
        {
            table.AddRow(row.Select(cell => new Text(Escapes.Visible(cell))));
        }

        output.Flush();
        ConsoleOn(Console.Out).Write(table);
    }

    /// <summary>Runs work under a bar for each of its stages, if a person is looking.</summary>
    public T WithProgress<T>(Func<IProgress<GloProgress>?, T> work) => !showsProgress
        ? work(null)
        : ConsoleOn(errors).Progress().AutoClear(true).Start(context => work(new Bars(context)));

    private static IAnsiConsole ConsoleOn(TextWriter writer) =>
        AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(writer), Interactive = InteractionSupport.Yes });

    private sealed class Bars(ProgressContext context) : IProgress<GloProgress>
    {
        private (string Stage, ProgressTask Bar)? _current;

        public void Report(GloProgress value)
        {
            if (_current?.Stage != value.Stage)
            {
                _current = (value.Stage, context.AddTask(Markup.Escape(Escapes.Visible(value.Stage))));
            }

            _current.Value.Bar.MaxValue(Math.Max(value.Total, 1)).Value(value.Total == 0 ? 1 : value.Done);
        }
    }

    /// <summary>.NET's own stream ignores a closed pipe, so that <c>glo watch | head</c> would never end.</summary>
    private sealed class PipeOutput() : FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0)
    {
        private const int BrokenPipe = 32;

        // In a subclass of FileStream, every other kind of write ends up here.
        public override void Write(byte[] buffer, int offset, int count)
        {
            try
            {
                base.Write(buffer, offset, count);
            }
            catch (IOException exception) when (exception.HResult == BrokenPipe)
            {
                throw new ReaderGoneException();
            }
        }
    }
}
