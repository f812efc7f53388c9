namespace Glo.Postgres;

/// <summary>What this process has learnt of the database in passing, so that asking costs no round trip.</summary>
internal sealed class Knowledge(long epoch)
{
    /// <summary>The columns that tell a reader the epoch, and whether an exclusive lock may have been taken.</summary>
    public const string Columns = $"(select epoch from glo_meta), {Exclusives}";

    public const string Exclusives = "coalesce(pg_sequence_last_value('glo_exclusive'), 0)";

    private readonly Lock _gate = new();
    private long _epoch = epoch;
    private long _state;

    /// <summary>The value of the sequence at which nothing was held exclusively.</summary>
    private long _clearAt = -1;
    private long _lastDoubt = -1;
    private volatile bool _isInDoubt = true;

    public long Epoch => Volatile.Read(ref _epoch);

    public bool MayDenyReads => _isInDoubt;

    /// <summary>Other processes commit unseen, so every state that is read passes for a new one.</summary>
    public long NextState() => Interlocked.Add(ref _state, 2);

    public void NoteEpoch(long epoch)
    {
        if (epoch > Epoch)
        {
            lock (_gate)
            {
                _epoch = Math.Max(_epoch, epoch);
            }
        }
    }

    public void NoteExclusives(long sequence)
    {
        lock (_gate)
        {
            if (sequence != _clearAt)
            {
                (_lastDoubt, _isInDoubt) = (Math.Max(_lastDoubt, sequence), true);
            }
        }
    }

    public void NoteClear(long sequence)
    {
        lock (_gate)
        {
            if (sequence >= _lastDoubt)
            {
                (_clearAt, _lastDoubt, _isInDoubt) = (sequence, sequence, false);
            }
        }
    }

    /// <summary>After a failover the sequence may repeat its last values.</summary>
    public void ForgetExclusives()
    {
        lock (_gate)
        {
            (_clearAt, _lastDoubt, _isInDoubt) = (-1, -1, true);
        }
    }
}
