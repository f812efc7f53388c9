namespace Glo.Common;

/// <summary>The items of a <see cref="RoutineStreamliner{T}"/> in the order in which they fall due. Thread-safe.</summary>
internal sealed class RoutineSchedule<T>(TimeSpan tolerance, bool throttle)
{
    // Bounds a batch after a long stall. What is still owed goes into the following batches.
    private const int MaxRepeats = 1024;

    private readonly Lock _gate = new();
    private readonly Dictionary<RoutineHandle, Routine> _byHandle = [];
    private readonly SortedSet<Routine> _byDue = new(Comparer<Routine>.Create(
        (left, right) => (left.Due, left.Number).CompareTo((right.Due, right.Number))));

    private long _added;

    public TimeSpan? NextDue
    {
        get
        {
            lock (_gate)
            {
                return _byDue.Min?.Due;
            }
        }
    }

    public RoutineHandle Add(T item, TimeSpan period, TimeSpan now)
    {
        lock (_gate)
        {
            var handle = new RoutineHandle();
            var routine = new Routine(item, period, _added++) { Due = Later(now, period) };
            _byHandle.Add(handle, routine);
            _byDue.Add(routine);
            return handle;
        }
    }

    public bool Remove(RoutineHandle handle)
    {
        lock (_gate)
        {
            return _byHandle.Remove(handle, out var routine) && _byDue.Remove(routine);
        }
    }

    /// <summary>Empty unless an item is due. Otherwise it includes those that fall due within the tolerance.</summary>
    public List<T> TakeBatch(TimeSpan now)
    {
        lock (_gate)
        {
            List<T> batch = [];
            if (_byDue.Min?.Due <= now)
            {
                var horizon = Later(now, tolerance);
                foreach (var routine in _byDue.TakeWhile(routine => routine.Due <= horizon).ToArray())
                {
                    int repeats = Advance(routine, now, horizon);
                    batch.AddRange(Enumerable.Repeat(routine.Item, repeats));
                }
            }

            return batch;
        }
    }

    private static TimeSpan Later(TimeSpan moment, TimeSpan period, long times = 1) =>
        new(long.CreateSaturating(moment.Ticks + ((Int128)period.Ticks * times)));

    /// <summary>Moves a routine on by whole periods, so that it never drifts, and returns how often to deliver it.</summary>
    private int Advance(Routine routine, TimeSpan now, TimeSpan horizon)
    {
        var periods = throttle ? routine.PeriodsThrough(now) : Math.Min(routine.PeriodsThrough(horizon), MaxRepeats);
        _byDue.Remove(routine);
        routine.Due = Later(routine.Due, routine.Period, periods);
        _byDue.Add(routine);
        return throttle ? 1 : (int)periods;
    }

    private sealed record Routine(T Item, TimeSpan Period, long Number)
    {
        public TimeSpan Due { get; set; }

        public long PeriodsThrough(TimeSpan moment) => (Math.Max(0, (moment - Due).Ticks) / Period.Ticks) + 1;
    }
}
