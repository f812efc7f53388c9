namespace Glo.Common;

/// <summary>Runs work that blocks for long, so that it takes no thread from the pool.</summary>
internal static class OwnThread
{
    private const TaskCreationOptions Options = TaskCreationOptions.LongRunning | TaskCreationOptions.DenyChildAttach
        | TaskCreationOptions.RunContinuationsAsynchronously;

    public static Task Run(Action work, CancellationToken token = default) =>
        Task.Factory.StartNew(work, token, Options, TaskScheduler.Default);

    public static Task<T> Run<T>(Func<T> work, CancellationToken token = default) =>
        Task.Factory.StartNew(work, token, Options, TaskScheduler.Default);
}
