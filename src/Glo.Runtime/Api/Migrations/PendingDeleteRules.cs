using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>
/// Applies the delete rules of the stored members that the program no longer has, and that only a later migration discards.
/// Until then an owner still takes its dependents with it, and a delete still cascades.
/// </summary>
internal sealed class PendingDeleteRules(IConnection connection, MigrationInput next)
{
    /// <summary>Returns whether it has deleted anything.</summary>
    public bool Apply()
    {
        var rules = next.Original.Schema.Classes.Where(type => !type.IsAbstract).SelectMany(RulesOf).ToList();
        var ids = rules.SelectMany(rule => new[] { rule.Cause, rule.Follower }).ToHashSet();
        var present = next.Current!.Load(ids);
        var doomed = rules.Where(rule => IsGone(rule.Cause) && !IsGone(rule.Follower)).Select(rule => rule.Follower).Distinct();
        bool hasDeleted = false;
        foreach (var id in doomed.ToList())
        {
            hasDeleted |= TryDelete(id);
        }

        return hasDeleted;

        bool IsGone(ObjId id) =>
            next.Current.Schema.HasObjectsOf(id.ClassId) ? !present.ContainsKey(id) : next.Deleted.Contains(id);
    }

    private IEnumerable<(ObjId Cause, ObjId Follower)> RulesOf(ClassSchema type)
    {
        var members = Array.FindAll(type.ReferenceMembers, member => IsPending(member, type)
            && member.References.Any(kind => kind.IsDependent || kind.OnDelete == DeleteRule.Cascade));
        if (members.Length == 0)
        {
            yield break;
        }

        foreach (var owner in next.Original.Scan(type).Where(value => value.Type == type))
        {
            foreach (var (target, kind) in members.SelectMany(owner.ReferencesIn))
            {
                if (kind.IsDependent)
                {
                    yield return (owner.Id, target);
                }

                if (kind.OnDelete == DeleteRule.Cascade)
                {
                    yield return (target, owner.Id);
                }
            }
        }
    }

    private bool IsPending(MemberSchema member, ClassSchema owner)
    {
        var now = next.Stage!.Schema.FindClass(owner.Id);
        return (now is not { IsAbstract: false } || next.Stage.Counterpart(member, now) is null)
            && !next.WasDiscarded(member, owner)
            && !next.Discards.IsBefore(owner.Name, next.Position);
    }

    private bool TryDelete(ObjId id)
    {
        if (!next.Stage!.Schema.HasObjectsOf(id.ClassId))
        {
            return next.Deleted.Add(id);
        }

        try
        {
            Call.Finish(connection.DeleteAsync([new DeleteTarget(id, default)], new WriteEffects(), Call.Blocking));
            return true;
        }
        catch (ReferencedObjectException)
        {
            // The migration has given it another owner, and had no member left from which to take it.
            return false;
        }
    }
}
