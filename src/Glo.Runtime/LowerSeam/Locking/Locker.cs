namespace Glo.LowerSeam;

/// <summary>A session as a holder of locks and a node of the wait graph.</summary>
internal class Locker(LockerOptions options)
{
    public LockerOptions Options => options;

    /// <summary>The locks of the transaction, in the order in which it took them.</summary>
    public List<Grant> Locks { get; } = [];

    /// <summary>How many objects its explicit locks cover.</summary>
    public int ExplicitCount { get; set; }

    public Waiter? Waiting { get; set; }

    public static GloException Closed() => new("The session was closed during the call. Open a new session.");

    /// <exception cref="LimitExceededException">The session may not hold so many locks.</exception>
    public void EnsureMayHold(long locks)
    {
        if (locks > options.MaxLocks)
        {
            throw new LimitExceededException(
                $"A session may hold at most {options.MaxLocks} locks on this server, those of its transaction included. "
                + "Work in smaller steps, or raise the server's MaxLocks.");
        }
    }

    public override string ToString() => $"session '{options.Name}'";
}
