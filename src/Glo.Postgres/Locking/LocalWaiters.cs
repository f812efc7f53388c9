using Glo.LowerSeam;

namespace Glo.Postgres;

/// <summary>
/// The calls of this process that ask for locks. One that is behind another of them sleeps until that has left, whatever
/// PostgreSQL announces. Otherwise each release would send them all to read the queue, which only one can do at a time.
/// </summary>
internal sealed class LocalWaiters
{
    private readonly Lock _gate = new();
    private readonly List<Sleeper> _line = [];
    private long _lastTurn;

    public int Count => _line.Count;

    public Sleeper Join(LockIntent intent)
    {
        var sleeper = new Sleeper(intent);
        lock (_gate)
        {
            _line.Add(sleeper);
            sleeper.Ahead = FindAhead(sleeper);
        }

        return sleeper;
    }

    /// <summary>Call it while adding the waiter to glo_waits, so that the turns here are in the order of those there.</summary>
    public void NoteQueued(Sleeper sleeper)
    {
        lock (_gate)
        {
            sleeper.Turn = ++_lastTurn;
            sleeper.Ahead = FindAhead(sleeper);
        }
    }

    public void Leave(Sleeper leaving)
    {
        lock (_gate)
        {
            _line.Remove(leaving);
            foreach (var sleeper in _line.Where(each => each.Ahead == leaving))
            {
                sleeper.Ahead = FindAhead(sleeper);
                sleeper.Wake(evenIfBehind: false);
            }
        }
    }

    public void Wake(long grant, bool evenIfBehind)
    {
        lock (_gate)
        {
            _line.Find(each => each.Intent.Grant == grant)?.Wake(evenIfBehind);
        }
    }

    /// <summary>A session that holds nothing can be in no deadlock, and so need not be in glo_waits until it is first.</summary>
    private Sleeper? FindAhead(Sleeper sleeper) =>
        sleeper.Turn is { } turn ? _line.Where(other => other.Turn < turn && sleeper.IsRivalOf(other)).MaxBy(other => other.Turn)
        : sleeper.HoldsNothing ? _line.Take(_line.IndexOf(sleeper)).LastOrDefault(sleeper.IsRivalOf)
        : null;

    internal sealed class Sleeper(LockIntent intent)
    {
        private const int MaxCompared = 64;

        private readonly Waiter _waiter = new(intent.Session, intent.Requests, group: null);
        private TaskCompletionSource? _woken;

        public LockIntent Intent => intent;

        public bool HoldsNothing { get; } = intent.Session.HeldUnder == 0;

        /// <summary>Null until it is in glo_waits.</summary>
        public long? Turn { get; set; }

        public Sleeper? Ahead { get; set; }

        /// <summary>Completes at the next wake. Get it before looking at what to wait for.</summary>
        public Task NextWake()
        {
            var woken = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            Interlocked.Exchange(ref _woken, woken);
            return woken.Task;
        }

        public void Wake(bool evenIfBehind)
        {
            if (evenIfBehind || Ahead is null)
            {
                Interlocked.Exchange(ref _woken, null)?.SetResult();
            }
        }

        public bool IsRivalOf(Sleeper other) => intent.Requests.Count <= MaxCompared
            && (intent.Requests.Exists(other._waiter.ConflictsWith) || intent.Requests.SequenceEqual(other.Intent.Requests));
    }
}
