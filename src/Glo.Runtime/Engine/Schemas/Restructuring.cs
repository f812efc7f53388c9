using Glo.Common;
using Glo.Model;

namespace Glo.Engine;

/// <summary>
/// Brings the tables from one schema to the next, within a transaction. A class that only gains keeps its records as they
/// are. One that loses something has each object taken out under the old schema and put back under the new, so that nothing
/// which only the old one knows stays behind.
/// </summary>
internal sealed class Restructuring(
    Transaction transaction, RecordFormat from, RecordFormat to, IReadOnlyDictionary<MemberSchema, MemberSchema>? predecessors)
{
    private readonly RecordConverter _converter = new(to.History) { Predecessors = predecessors };

    public async ValueTask RunAsync(Call call)
    {
        transaction.Reader.Pin();
        transaction.Use(from);
        List<ClassSchema> losing = [.. from.Schema.Classes.Where(type => !type.IsAbstract && Loses(type))];
        var takenOut = await TakeOutAsync(losing, call).ConfigureAwait(false);

        transaction.Use(to);
        await DropTablesAsync(call).ConfigureAwait(false);
        var editor = new RecordEditor(transaction);
        foreach (var record in takenOut.Where(record => to.Schema.FindClass(record.Id.ClassId) is { IsAbstract: false }))
        {
            var type = to.Schema.ClassOf(record.Id);
            var members = _converter.Convert(record.Members, from.Schema.ClassOf(record.Id), type);
            editor.Change(type, default, record with { Members = members });
            editor.Begin();
        }

        foreach (var type in from.Schema.Classes.Where(type => !type.IsAbstract).Except(losing))
        {
            await ExtendIndexesAsync(editor, type, call).ConfigureAwait(false);
        }

        await EnsureNoneDanglesAsync(call).ConfigureAwait(false);
        transaction.Adopted.Clear();
        transaction.Released.Clear();
        transaction.Overlay.ForgetUndo();
        transaction.Reader.Release();
    }

    private static IEnumerable<TableId> TablesOf(DatabaseSchema schema) =>
        schema.Indexes.Select(index => index.Table)
            .Concat(schema.Classes.SelectMany(type => type.LazyCollections).Select(member => member.EntriesTable));

    private bool Loses(ClassSchema type) => to.Schema.Counterpart(type) is not ClassSchema { IsAbstract: false } now
        || !type.SelfAndBases.All(level => now.SelfAndBases.Any(other => other.Id == level.Id))
        || LosesMembers(type, []);

    private bool LosesMembers(TypeSchema type, HashSet<TypeSchema> seen) => seen.Add(type)
        && (to.Schema.Counterpart(type) is not { } now
            || type.Members.Any(member => to.Entry.Counterpart(member, now) is null || LosesMembers(member.Type, seen)));

    private bool LosesMembers(StoredType type, HashSet<TypeSchema> seen) =>
        type.Kind == TypeKind.Embedded ? LosesMembers(type.Named!, seen) : type.Parts.Any(part => LosesMembers(part, seen));

    private async ValueTask<List<StoredRecord>> ReadAllAsync(ClassSchema type, Call call) =>
        await new TableScan(transaction.Records, type, descending: false, [IdKeys.OfClass(type.Id)])
            .ReadAllAsync(call).ConfigureAwait(false);

    private async ValueTask<List<StoredRecord>> TakeOutAsync(List<ClassSchema> losing, Call call)
    {
        var editor = new RecordEditor(transaction);
        List<StoredRecord> takenOut = [];
        foreach (var type in losing)
        {
            var now = to.Schema.Counterpart(type) as ClassSchema;
            var lost = Array.FindAll(
                type.LazyCollections, member => now is not { IsAbstract: false } || to.Entry.Counterpart(member, now) is null);
            foreach (var record in await ReadAllAsync(type, call).ConfigureAwait(false))
            {
                takenOut.Add(record);
                editor.Change(type, record, default);
                foreach (var member in lost)
                {
                    await editor.Collections.ReplaceAsync(member, record.Id, default, call).ConfigureAwait(false);
                }
            }
        }

        return takenOut;
    }

    private async ValueTask DropTablesAsync(Call call)
    {
        foreach (var table in TablesOf(from.Schema).Except(TablesOf(to.Schema)))
        {
            List<Row> rows = [];
            await transaction.Reader.ScanAsync(table, KeyRange.All, ScanWindow.All, rows, call).ConfigureAwait(false);
            rows.ForEach(row => transaction.Overlay.Delete(table, row.Key));
        }
    }

    private async ValueTask ExtendIndexesAsync(RecordEditor editor, ClassSchema before, Call call)
    {
        var type = to.Schema.FindClass(before.Id)!;
        List<IndexSchema> added = [.. type.Indexes.ExceptBy(before.Indexes.Select(index => index.Table), index => index.Table)
            .Where(index => !index.IsOfLazyCollection)];
        foreach (var record in added.Count == 0 ? [] : await ReadAllAsync(type, call).ConfigureAwait(false))
        {
            added.ForEach(index => editor.AddToIndex(index, record));
            transaction.Overlay.ForgetUndo();
        }
    }

    /// <summary>
    /// A member whose type is a base class may still refer to objects that are gone, or no longer of that class.
    /// </summary>
    private async ValueTask EnsureNoneDanglesAsync(Call call)
    {
        foreach (var type in from.Schema.Classes.Where(type => !type.IsAbstract))
        {
            var stillValid = to.Schema.FindClass(type.Id) is { IsAbstract: false } now ? now.Referrers : [];
            foreach (var member in to.Schema.Classes.SelectMany(owner => owner.ReferenceMembers).Distinct().Except(stillValid)
                .Where(_ => Loses(type)))
            {
                if (await transaction.Reader.CountAsync(
                    member.ReferenceIndex!.Table, IdKeys.OfClass(type.Id), call).ConfigureAwait(false) > 0)
                {
                    throw new SchemaMismatchException(
                        $"{member} refers to objects of {type}, which it can no longer hold. Nothing was changed. "
                        + "Let the migration discard that member too, and set it anew.");
                }
            }
        }
    }
}
