namespace Glo.Benchmarks;

internal static class Threads
{
    /// <summary>Runs work on several threads of its own, each with its number, and adds up what they return.</summary>
    public static long Sum(int count, Func<int, long> work) => Task.WhenAll(Enumerable.Range(0, count).Select(number =>
        Task.Factory.StartNew(() => work(number), default, TaskCreationOptions.LongRunning, TaskScheduler.Default))).Result.Sum();
}
