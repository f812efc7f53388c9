using Glo.LowerSeam;
using Glo.Model;

namespace Glo.Engine;

/// <summary>The objects that a commit inserted, changed and deleted, in the order of their ids.</summary>
internal sealed class ObjectChanges
{
    public ObjectChanges(ChangeSet changes, DatabaseSchema schema)
    {
        var tables = changes.Tables.Join(schema.Classes, rows => rows.Table, type => type.Table, (table, type) => (table, type));
        foreach (var (table, type) in tables.OrderBy(pair => pair.type.Id))
        {
            Classes.Add(type);
            foreach (var (row, isRemoval) in table.InKeyOrder())
            {
                Kinds[IdKeys.IdOfRow(type.Id, row.Key)] = isRemoval ? ChangeKind.Deleted
                    : table.Removed.Reader.Contains(row.Key) ? ChangeKind.Changed
                    : ChangeKind.Added;
            }
        }
    }

    public OrderedDictionary<ObjId, ChangeKind> Kinds { get; } = [];

    public List<ClassSchema> Classes { get; } = [];

    public bool HasAnyOf(IReadOnlySet<ObjId> ids)
    {
        foreach (var (id, _) in Kinds)
        {
            if (ids.Contains(id))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>What a watcher is told of an object, given whether it was and is within what is watched.</summary>
    public ObjChange? ChangeFor(ObjId id, bool wasWithin, bool isWithin)
    {
        ChangeKind? kind = Kinds.TryGetValue(id, out var changed) ? changed : null;
        var reported = (wasWithin && kind != ChangeKind.Added, isWithin && kind != ChangeKind.Deleted) switch
        {
            (true, true) => kind,
            (true, false) => kind == ChangeKind.Deleted ? kind : ChangeKind.Removed,
            (false, true) => ChangeKind.Added,
            _ => null,
        };
        return reported is null ? null : new ObjChange(reported.Value, id);
    }
}
