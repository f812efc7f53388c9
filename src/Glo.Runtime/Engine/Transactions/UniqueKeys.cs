using System.IO.Hashing;
using Glo.LowerSeam;
using Glo.Model;

namespace Glo.Engine;

/// <summary>The unique keys that one call adds. They are inserted last, so that objects stored together can swap keys.</summary>
internal sealed class UniqueKeys(Transaction transaction)
{
    private readonly Probes _probes = new();
    private readonly List<(IndexSchema Index, ObjId Owner)> _entries = [];
    private readonly List<ulong> _hashes = [];
    private readonly ByteWriter _key = new();

    public bool IsEmpty => _entries.Count == 0;

    public void Clear()
    {
        _probes.Clear();
        _entries.Truncate(0);
        _hashes.Truncate(0);
    }

    public void Add(IndexSchema index, ReadOnlySpan<byte> key, ObjId owner)
    {
        _probes.Key.WriteRaw(key);
        _probes.Add(index.Table);
        _entries.Add((index, owner));
        _hashes.Add(XxHash3.HashToUInt64(key, index.Table.Value));
    }

    public async ValueTask InsertAsync(Call call)
    {
        transaction.Reader.Release();
        var reservation = await transaction.ReserveAsync(_hashes, call).ConfigureAwait(false);
        if (reservation.Refused is var (taken, session))
        {
            throw Violation(taken, $"is reserved by an open transaction of {session}. Use another key, or try again later");
        }

        // A session releases a key only after its commit is visible, so the latest state has any earlier holder's entry.
        transaction.Reader.Pin();
        await transaction.Reader.Committed.FindAsync(_probes, call).ConfigureAwait(false);
        HashSet<ObjId>? released = null;
        for (int i = 0; i < _entries.Count; i++)
        {
            // The overlay can only have a key that this transaction had reserved before.
            var (index, owner) = _entries[i];
            if ((reservation.HadAny || _probes[i].Exists)
                && transaction.Overlay[index.Table].Resolve(_probes.KeyOf(i), _probes[i]) is { Exists: true } row)
            {
                var holder = IdKeys.IdOfEntry(row.Key);
                var violation = Violation(i, $"already belongs to {transaction.Schema.Describe(holder)}. "
                    + "Change one of the two, or load that object and edit it");
                released ??= [.. transaction.Released];
                if (!await IsOrphanedAsync(holder, released, call).ConfigureAwait(false))
                {
                    throw violation;
                }

                transaction.Contested.Add((index.Table, _probes.KeyOf(i).ToArray(), violation));
            }

            transaction.Overlay.InsertEntry(index.Table, _key.MakeEntry(_probes.KeyOf(i), owner));
        }
    }

    /// <summary>Whether the object or an owner above it was released and not adopted, so that the commit deletes it.</summary>
    private async ValueTask<bool> IsOrphanedAsync(ObjId id, HashSet<ObjId> released, Call call)
    {
        var links = new Links(transaction.Records);
        HashSet<ObjId> seen = [];
        while (released.Count > 0 && seen.Add(id))
        {
            if (await links.OwnersOfAsync(id, call).ConfigureAwait(false) is not [var owner, ..])
            {
                return released.Contains(id);
            }

            id = owner.Referrer;
        }

        return false;
    }

    private UniqueViolationException Violation(int entry, string reason)
    {
        var (index, owner) = _entries[entry];
        string key = IndexKeys.Describe(index, _probes.KeyOf(entry));
        return new UniqueViolationException(
            $"Cannot store {transaction.Schema.Describe(owner)}: {key} in the unique index {index} {reason}.", index.ToString())
        {
            RefusedId = owner,
        };
    }
}
