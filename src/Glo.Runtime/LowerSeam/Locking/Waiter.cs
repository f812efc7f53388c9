using System.Globalization;

namespace Glo.LowerSeam;

/// <summary>A session's wait for a group of locks.</summary>
internal sealed class Waiter(Locker session, List<LockRequest> requests, HeldLock? group)
{
    public Locker Session { get; } = session;

    public List<LockRequest> Requests { get; } = requests;

    /// <summary>Null if the locks are for the session's transaction.</summary>
    public HeldLock? Group { get; } = group;

    /// <summary>Completes when the wait has ended, with the locks or without.</summary>
    public TaskCompletionSource Outcome { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    private ILookup<ObjId, LockMode> Modes => field ??= Requests.ToLookup(request => request.Id, request => request.Mode);

    public LockException Deadlocked(Obstacle obstacle) => new(
        $"Deadlock: {Describe(obstacle)}, and is waiting for this session. Roll back, free its locks and try again.",
        obstacle.Request.Id, isDeadlock: true);

    public LockException TimedOut(Obstacle obstacle)
    {
        string seconds = Session.Options.LockTimeout.TotalSeconds.ToString("0.###", CultureInfo.InvariantCulture);
        return new LockException(
            $"After {seconds} s, {Describe(obstacle)}. Try again, or raise GloOptions.LockTimeout.",
            obstacle.Request.Id, isDeadlock: false);
    }

    private string Describe(Obstacle obstacle)
    {
        var (id, mode) = obstacle.Request;
        string intent = mode == LockModeRules.Reading
            ? $"read {Session.Options.Describe(id)}"
            : $"lock {Session.Options.Describe(id)} as {mode}";
        string reason = obstacle.HeldMode is { } held and not LockModeRules.Reading
            ? $"holds {held} on it"
            : "asked for it first";

        // Each process numbers its own sessions.
        string other = obstacle.Session.Options.Name == Session.Options.Name ? "another " : "";
        return $"{Session} cannot {intent}: {other}{obstacle.Session} {reason}";
    }

    public bool ConflictsWith(LockRequest request) => Requests is [var only]
        ? only.Id == request.Id && only.Mode.ConflictsWith(request.Mode)
        : Modes[request.Id].Any(mode => mode.ConflictsWith(request.Mode));
}
