using Glo.LowerSeam;
using Glo.Model;

namespace Glo.Engine;

/// <summary>The references that one call adds and removes. The target of each new one is locked against deletion.</summary>
internal sealed class ReferenceChanges(Transaction transaction)
{
    private readonly List<(MemberSchema Member, ObjId Owner)> _sources = [];
    private readonly List<ObjId> _targets = [];
    private readonly List<LockRequest> _locks = [];
    private readonly List<StoredRecord> _found = [];

    public bool IsEmpty => _targets.Count == 0;

    public void Clear()
    {
        _sources.Truncate(0);
        _targets.Truncate(0);
        _locks.Truncate(0);
        _found.Truncate(0);
    }

    public void Added(MemberSchema member, ObjId owner, ObjId target, bool isDependent)
    {
        // Two sessions that adopt one object must exclude each other, or each would see only itself as the owner.
        _locks.Add(new LockRequest(target, isDependent ? LockMode.WriteVsWrite : LockMode.ReadVsDelete));
        _sources.Add((member, owner));
        _targets.Add(target);
        if (isDependent)
        {
            transaction.Adopted.Add(target);
        }
    }

    public void Removed(ObjId target, bool isDependent)
    {
        if (isDependent)
        {
            transaction.Released.Add(target);
        }
    }

    /// <summary>Locks the targets, and then makes sure that they are still there.</summary>
    public async ValueTask SecureTargetsAsync(Call call)
    {
        await transaction.LockAndRepinAsync(_locks, call).ConfigureAwait(false);
        if (transaction.Optimistic is { } optimistic)
        {
            AssumeTargets(optimistic);
            return;
        }

        await transaction.Records.LoadAsync(_targets, _found, call).ConfigureAwait(false);
        int missing = _found.FindIndex(record => !record.Exists);
        if (missing >= 0)
        {
            var schema = transaction.Schema;
            var (member, owner) = _sources[missing];
            var target = _targets[missing];
            throw new ObjectDeletedException(
                $"Cannot store {schema.Describe(owner)}: {member} refers to {schema.Describe(target)}, which has been deleted. "
                + "Remove the reference, or insert the target again with StoreAsNew.",
                target);
        }
    }

    private void AssumeTargets(OptimisticReader optimistic)
    {
        foreach (var target in _targets.Distinct())
        {
            var type = transaction.Schema.FindClass(target.ClassId) ?? throw new PreconditionFailedException();
            if (!transaction.Overlay[type.Table].Added.Contains(IdKeys.CounterKey(target.Counter)))
            {
                optimistic.AssumeObject(type, target, exists: true);
            }
        }
    }
}
