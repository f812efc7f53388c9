using System.Diagnostics;

namespace Glo.Benchmarks;

internal static class Footprint
{
    /// <summary>
    /// The time of some work, and the most that the working set grew. Garbage that is not yet collected counts.
    /// </summary>
    public static (double Seconds, long Mebibytes) Of(Action run)
    {
        GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        long before = Environment.WorkingSet, most = before, start = Stopwatch.GetTimestamp();
        var task = Task.Run(run);
        while (!task.Wait(TimeSpan.FromMilliseconds(2)))
        {
            most = Math.Max(most, Environment.WorkingSet);
        }

        return (Stopwatch.GetElapsedTime(start).TotalSeconds, (most - before) >> 20);
    }
}
