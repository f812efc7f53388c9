using System.Diagnostics;

namespace Glo.Benchmarks;

/// <summary>The glo tool in a process of its own.</summary>
internal static class Tool
{
    public const string Token = "the-benchmark-token";

    public static Process Start(params string[] arguments) => Process.Start(
        new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "Glo.Cli.dll"), .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["GLO_TOKEN"] = Token },
        })!;

    /// <summary>Runs a command to its end, and returns its time and its peak working set.</summary>
    public static (double Seconds, long Mebibytes) Measure(params string[] arguments)
    {
        long start = Stopwatch.GetTimestamp(), most = 0;
        using var process = Start(arguments);
        while (!process.WaitForExit(20))
        {
            most = Math.Max(most, PeakOf(process));
        }

        return process.ExitCode == 0
            ? (Stopwatch.GetElapsedTime(start).TotalSeconds, most)
            : throw new InvalidOperationException(process.StandardError.ReadToEnd());
    }

    private static long PeakOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64 >> 20;
        }
        catch (InvalidOperationException)
        {
            // It has just ended.
            return 0;
        }
    }
}
