using System.Diagnostics;

namespace Glo.Tests;

/// <summary>A program of this repository in a process of its own.</summary>
internal sealed class Running : IDisposable
{
    private readonly Process _process;
    private readonly List<string> _output = [], _errors = [];

    /// <param name="program">The name of a program beside the tests, or its path, without the extension.</param>
    /// <param name="arguments">Its arguments.</param>
    public Running(string program, params string[] arguments)
        : this(threads: 0, program, arguments)
    {
    }

    /// <summary>Gives the program's thread pool a fixed size below ten, unless that is 0.</summary>
    public Running(int threads, string program, params string[] arguments)
    {
        string dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        string path = Path.Combine(AppContext.BaseDirectory, $"{program}.dll");

        // The tests' folder lacks the libraries that ASP.NET Core has, so every program needs that framework here.
        string frameworks = Path.Combine(AppContext.BaseDirectory, "Glo.Cli.runtimeconfig.json");
        _process = Process.Start(new ProcessStartInfo(dotnet, ["exec", "--runtimeconfig", frameworks, path, .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment =
            {
                ["GLO_TOKEN"] = TestServer.Token,
                ["DOTNET_ThreadPool_ForceMinWorkerThreads"] = $"{threads}",
                ["DOTNET_ThreadPool_ForceMaxWorkerThreads"] = $"{threads}",
            },
        })!;
        _process.OutputDataReceived += (_, line) => Add(_output, line.Data);
        _process.ErrorDataReceived += (_, line) => Add(_errors, line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public int Id => _process.Id;

    public List<string> Output => Copy(_output);

    public List<string> Errors => Copy(_errors);

    /// <summary>The first line that has some text, once there is one.</summary>
    public string Await(string text)
    {
        string? Find() => Output.Concat(Errors).FirstOrDefault(line => line.Contains(text, StringComparison.Ordinal));

        Eventually.Holds(() => Find() is not null || _process.HasExited);
        _ = _process.HasExited ? Exit() : 0;
        return Find() ?? throw new AssertionException($"It ended without '{text}': {string.Join('\n', Output.Concat(Errors))}");
    }

    /// <summary>Waits until it has printed so many more lines.</summary>
    public void AwaitMore(int lines)
    {
        int wanted = Output.Count + lines;
        Eventually.Holds(() => Output.Count >= wanted || _process.HasExited);
        Assert.That(Output, Has.Count.AtLeast(wanted), string.Join('\n', Errors));
    }

    public void Type(string line) => _process.StandardInput.WriteLine(line);

    public void Kill()
    {
        _process.Kill();
        Exit();
    }

    /// <summary>Sends SIGTERM, and returns the exit code.</summary>
    public int Terminate()
    {
        Process.Start("sh", ["-c", $"kill -TERM {Id}"]).WaitForExit();
        return Exit();
    }

    public int Exit()
    {
        Assert.That(_process.WaitForExit(TimeSpan.FromSeconds(60)), "It did not end.");
        _process.WaitForExit();
        return _process.ExitCode;
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }

    private static void Add(List<string> lines, string? line)
    {
        lock (lines)
        {
            lines.AddRange(line is null ? [] : [line]);
        }
    }

    private static List<string> Copy(List<string> lines)
    {
        lock (lines)
        {
            return [.. lines];
        }
    }
}
