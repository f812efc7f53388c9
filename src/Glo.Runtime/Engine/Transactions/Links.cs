using Glo.LowerSeam;
using Glo.Model;

namespace Glo.Engine;

/// <summary>A member of one object refers to another.</summary>
internal readonly record struct Link(ObjId Referrer, MemberSchema Member, ObjId Target)
{
    /// <summary>Adds a probe for the link's row in the member's reference index.</summary>
    public void AddTo(Probes probes)
    {
        probes.Key.WriteIdKey(Target);
        probes.Key.WriteIdSuffix(Referrer);
        probes.Add(Member.ReferenceIndex!.Table);
    }
}

/// <summary>Answers who refers to an object, and how.</summary>
internal sealed class Links(RecordTables records)
{
    private readonly List<Row> _rows = [];
    private readonly List<FoundReference> _references = [];

    /// <summary>If reads are round trips, prefetches the links to the objects, and their lazy collections.</summary>
    public ValueTask ReadAheadAsync(IEnumerable<ObjId> ids, Call call) => records.ReadAheadAsync(ids, AddProbes, call);

    public async ValueTask CollectAsync(ObjId target, bool onlyOwners, List<Link> into, Call call)
    {
        foreach (var member in records.Schema.ClassOf(target).Referrers)
        {
            if (onlyOwners && !member.MayOwn)
            {
                continue;
            }

            await records.ScanAsync(member.ReferenceIndex!.Table, target, ScanWindow.All, _rows, call).ConfigureAwait(false);
            foreach (var row in _rows)
            {
                into.Add(new Link(IdKeys.IdOfEntry(row.Key), member, target));
            }

            _rows.Truncate(0);
        }
    }

    /// <summary>The kinds of the references behind a link. The record is read only for a member with several kinds.</summary>
    public async ValueTask<IReadOnlyList<ReferenceKind>> KindsOfAsync(Link link, Call call)
    {
        if (link.Member.References.Length == 1)
        {
            return link.Member.References;
        }

        var referrer = await records.LoadAsync(link.Referrer, call).ConfigureAwait(false);
        _references.Truncate(0);
        StoredReferences.Collect(referrer.Members.Span, link.Member, _references);
        return [.. _references.Where(reference => reference.Target == link.Target).Select(reference => reference.Kind)];
    }

    /// <summary>One link for each object that holds the target as a dependent.</summary>
    public async ValueTask<List<Link>> OwnersOfAsync(ObjId target, Call call)
    {
        List<Link> links = [], owners = [];
        await CollectAsync(target, onlyOwners: true, links, call).ConfigureAwait(false);
        foreach (var link in links)
        {
            if ((await KindsOfAsync(link, call).ConfigureAwait(false)).Any(kind => kind.IsDependent)
                && !owners.Exists(owner => owner.Referrer == link.Referrer))
            {
                owners.Add(link);
            }
        }

        return owners;
    }

    private static void AddProbes(DatabaseSchema schema, ObjId id, Probes probes)
    {
        if (schema.FindClass(id.ClassId) is { } type)
        {
            var indexes = type.Referrers.Select(member => member.ReferenceIndex!.Table);
            foreach (var table in indexes.Concat(type.LazyCollections.Select(member => member.EntriesTable)))
            {
                probes.Key.WriteIdKey(id);
                probes.Add(table);
            }
        }
    }
}
