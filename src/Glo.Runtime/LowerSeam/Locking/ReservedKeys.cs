using System.Runtime.InteropServices;

namespace Glo.LowerSeam;

/// <summary>The unique keys that open transactions have stored, by their hashes.</summary>
internal sealed class ReservedKeys
{
    private const int RetainedCapacity = 64 * 1024;

    private readonly Lock _gate = new();
    private Dictionary<ulong, LocalLocker> _holders = [];

    /// <summary>Reserves keys up to the first that another session holds.</summary>
    public Reservation Reserve(LocalLocker session, List<ulong> keys)
    {
        bool hadAny = false;
        lock (_gate)
        {
            session.ThrowIfClosed();
            if (keys.Count > _holders.Capacity)
            {
                _holders.EnsureCapacity(_holders.Count + keys.Count);
            }

            for (int i = 0; i < keys.Count; i++)
            {
                ref var holder = ref CollectionsMarshal.GetValueRefOrAddDefault(_holders, keys[i], out bool isHeld);
                if (isHeld && holder != session)
                {
                    return new Reservation(hadAny, (i, holder!.ToString()));
                }

                hadAny |= isHeld;
                if (!isHeld)
                {
                    holder = session;
                    session.Keys.Add(keys[i]);
                }
            }
        }

        return new Reservation(hadAny, Refused: null);
    }

    /// <summary>Frees all but the first keys of a session's transaction.</summary>
    public void Release(LocalLocker session, int keep)
    {
        lock (_gate)
        {
            if (session.Keys.Count - keep == _holders.Count && _holders.Capacity > RetainedCapacity)
            {
                _holders = [];
            }

            for (int i = keep; i < session.Keys.Count && _holders.Count > 0; i++)
            {
                _holders.Remove(session.Keys[i]);
            }

            session.Keys.Truncate(keep);
        }
    }
}
