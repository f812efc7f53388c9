using Glo.LowerSeam;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>
/// Deletes objects with their dependents, and applies the delete rule of every reference to them. It goes in waves rather
/// than by recursion, and reads about an object only once it has locked it.
/// </summary>
internal sealed class DeleteOperation(Transaction transaction, RecordEditor editor)
{
    private readonly Links _links = new(transaction.Records);
    private readonly Dictionary<ObjId, StoredRecord> _deleting = [];
    private readonly List<ObjId> _wave = [];
    private readonly List<StoredRecord> _records = [];
    private readonly List<LockRequest> _locks = [];
    private readonly List<FoundReference> _references = [];
    private readonly List<Link> _incoming = [], _restricting = [], _toNull = [];

    /// <summary>Skips objects that are already deleted. A target with a revision must still have that revision.</summary>
    public async ValueTask RunAsync(IReadOnlyList<DeleteTarget> targets, WriteEffects effects, Call call)
    {
        editor.Reset();
        Reset();
        foreach (var target in targets)
        {
            _wave.Add(target.Id);
        }

        await CollectWaveAsync(call).ConfigureAwait(false);
        for (int i = 0; i < targets.Count; i++)
        {
            if (targets[i].Expected.IsStored && _deleting.TryGetValue(targets[i].Id, out var record))
            {
                StoreOperation.EnsureCurrent(transaction, record.Id, targets[i].Expected, record, "delete");
            }
        }

        while (_wave.Count > 0)
        {
            await CollectWaveAsync(call).ConfigureAwait(false);
        }

        EnsureUnreferenced();
        await ApplyAsync(effects, call).ConfigureAwait(false);
        Reset();
    }

    private void Reset()
    {
        _deleting.Clear();
        _deleting.TrimExcess(Math.Min(_deleting.Capacity, 64));
        _wave.Truncate(0);
        _restricting.Truncate(0);
        _toNull.Truncate(0);
    }

    /// <summary>Locks the objects of the wave and marks them for deletion. Their dependents and cascades are the next.</summary>
    private async ValueTask CollectWaveAsync(Call call)
    {
        _locks.Truncate(0);
        _records.Truncate(0);
        _incoming.Truncate(0);
        foreach (var id in _wave)
        {
            _locks.Add(new LockRequest(id, LockMode.DeleteVsWrite));
        }

        await transaction.LockAndRepinAsync(_locks, call).ConfigureAwait(false);
        await transaction.Records.LoadAsync(_wave, _records, call).ConfigureAwait(false);
        await _links.ReadAheadAsync(_wave, call).ConfigureAwait(false);
        _wave.Truncate(0);
        foreach (var record in _records)
        {
            if (record.Exists && _deleting.TryAdd(record.Id, record))
            {
                await AddDependentsAsync(record, call).ConfigureAwait(false);
                await _links.CollectAsync(record.Id, onlyOwners: false, _incoming, call).ConfigureAwait(false);
            }
        }

        if (_incoming.Count > 0)
        {
            await ApplyRulesAsync(call).ConfigureAwait(false);
        }
    }

    private async ValueTask AddDependentsAsync(StoredRecord owner, Call call)
    {
        _references.Truncate(0);
        foreach (var member in transaction.Schema.ClassOf(owner.Id).ReferenceMembers)
        {
            if (member.MayOwn)
            {
                await transaction.Records.CollectReferencesAsync(owner, member, _references, call).ConfigureAwait(false);
            }
        }

        foreach (var (target, kind) in _references)
        {
            if (kind.IsDependent && !_deleting.ContainsKey(target) && !await IsAdoptedAsync(target, call).ConfigureAwait(false))
            {
                _wave.Add(target);
            }
        }
    }

    /// <summary>Within a transaction an object may have its next owner before the previous one has released it.</summary>
    private async ValueTask<bool> IsAdoptedAsync(ObjId id, Call call) => transaction.Adopted.Count > 0
        && (await _links.OwnersOfAsync(id, call).ConfigureAwait(false)).Exists(IsFromSurvivor);

    private bool IsFromSurvivor(Link link) => !_deleting.ContainsKey(link.Referrer);

    private async ValueTask ApplyRulesAsync(Call call)
    {
        _incoming.RemoveAll(link => _deleting.ContainsKey(link.Referrer));
        _locks.Truncate(0);
        _locks.AddRange(_incoming.Where(MayChangeReferrer).Select(link => new LockRequest(link.Referrer, LockMode.WriteVsWrite)));
        await transaction.LockAndRepinAsync(_locks, call).ConfigureAwait(false);
        await transaction.Records.ReadAheadAsync(_incoming, call).ConfigureAwait(false);
        foreach (var link in _incoming)
        {
            // The link was read before its referrer was locked, so another session may have removed it since.
            if (!(await transaction.Records.FindLinkAsync(link, call).ConfigureAwait(false)).Exists)
            {
                continue;
            }

            var kinds = await _links.KindsOfAsync(link, call).ConfigureAwait(false);
            if (kinds.Any(kind => kind.OnDelete == DeleteRule.Cascade))
            {
                _wave.Add(link.Referrer);
            }
            else
            {
                var links = kinds.Any(kind => kind.OnDelete == DeleteRule.Restrict) ? _restricting : _toNull;
                links.Add(link);
            }
        }

        static bool MayChangeReferrer(Link link) =>
            Array.Exists(link.Member.References, kind => kind.OnDelete != DeleteRule.Restrict);
    }

    private void EnsureUnreferenced()
    {
        if (_restricting.Count == 0 || _restricting.FindAll(IsFromSurvivor) is not [var first, ..] links)
        {
            return;
        }

        int count = links.Count(link => link.Member == first.Member && link.Target == first.Target);
        string wayOut = first.Member.IsDependent
            ? "Remove it from its owner and store the owner, which deletes it."
            : "Delete those first, or mark the member [OnDelete(DeleteRule.SetNull)] or [OnDelete(DeleteRule.Cascade)].";
        throw new ReferencedObjectException(
            $"Cannot delete {transaction.Schema.Describe(first.Target)}: {first.Member} of {count} "
            + $"{(count == 1 ? "object" : "objects")} refers to it (first: {first.Referrer}). {wayOut}",
            first.Target,
            first.Referrer);
    }

    private async ValueTask ApplyAsync(WriteEffects effects, Call call)
    {
        var owners = _deleting.Keys.Where(id => transaction.Schema.ClassOf(id).LazyCollections.Length > 0);
        var referrers = _toNull.Select(link => link.Referrer);
        await transaction.Records.ReadAheadAsync(owners.Concat(referrers), call).ConfigureAwait(false);
        await transaction.Records.ReadAheadAsync(_toNull, call).ConfigureAwait(false);
        foreach (var record in _deleting.Values)
        {
            var type = transaction.Schema.ClassOf(record.Id);
            editor.Change(type, record, default);
            foreach (var member in type.LazyCollections)
            {
                await editor.Collections.ReplaceAsync(member, record.Id, default, call).ConfigureAwait(false);
            }
        }

        if (_toNull.Count > 0)
        {
            await SetNullAsync(effects, call).ConfigureAwait(false);
        }

        effects.DeletedCount += _deleting.Count;
        effects.Deleted.AddRange(_deleting.Keys);
        await editor.FinishAsync(call).ConfigureAwait(false);
    }

    private async ValueTask SetNullAsync(WriteEffects effects, Call call)
    {
        effects.DroppedTargets.UnionWith(_toNull.Select(link => link.Target));
        var scrubber = new ReferenceScrubber(effects.DroppedTargets);
        foreach (var links in _toNull.Where(IsFromSurvivor).GroupBy(link => link.Referrer))
        {
            foreach (var link in links.Where(link => link.Member.Type.IsLazyCollection))
            {
                await editor.Collections.RemoveAllAsync(link, call).ConfigureAwait(false);
            }

            var type = transaction.Schema.ClassOf(links.Key);
            var before = await transaction.Records.LoadAsync(links.Key, call).ConfigureAwait(false);
            var after = before with
            {
                Revision = new Revision(before.Revision.Version + 1, transaction.Clock.Now),
                Members = scrubber.Scrub(before.Members.Span, type),
            };
            editor.Change(type, before, after);
            var seen = transaction.Records.Format.ForSessions;
            if (seen.Schema.FindClass(type.Id) is not null)
            {
                effects.Changed.Add((before.Revision, seen.TryTake(after, transaction.Schema)));
            }
        }
    }
}
