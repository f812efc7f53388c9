using Glo.Model;

namespace Glo.Engine;

/// <summary>
/// Converts the tables from one schema to the next, within a transaction. A class that only gains members keeps its records. In
/// one that loses something, each object is removed under the old schema and inserted under the new, so that no index entry,
/// reference or blob of a lost member remains.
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
        foreach (var record in takenOut.Where(record => to.Schema.HasObjectsOf(record.Id.ClassId)))
        {
            var type = to.Schema.ClassOf(record.Id);
            var members = _converter.Convert(record.Members, from.Schema.ClassOf(record.Id), type);
            editor.Change(type, default, record with { Members = members });
            editor.Reset();
        }

        foreach (var type in from.Schema.Classes.Where(type => !type.IsAbstract).Except(losing))
        {
            await ExtendIndexesAsync(editor, type, call).ConfigureAwait(false);
        }

        foreach (var type in losing)
        {
            await EnsureNoneDanglesAsync(type, call).ConfigureAwait(false);
        }

        transaction.Adopted.Clear();
        transaction.Released.Clear();
        transaction.Overlay.ForgetUndo();
        transaction.Reader.Release();
    }

    /// <summary>Whether references to a type stay valid: it still exists, has not become abstract, and has its bases.</summary>
    public static bool Survives(TypeSchema type, TypeSchema? now) => now is not null
        && (type is ClassSchema { IsAbstract: true } || now is not ClassSchema { IsAbstract: true })
        && type.SelfAndBases.All(level => now.SelfAndBases.Any(other => other.Id == level.Id));

    private static IEnumerable<TableId> TablesOf(DatabaseSchema schema) =>
        schema.Indexes.Select(index => index.Table)
            .Concat(schema.Classes.SelectMany(type => type.LazyCollections).Select(member => member.EntriesTable));

    private bool Loses(ClassSchema type) => !Survives(type, to.Schema.Counterpart(type)) || LosesMembers(type, []);

    private bool LosesMembers(TypeSchema type, HashSet<TypeSchema> seen) => seen.Add(type)
        && (to.Schema.Counterpart(type) is not { } now
            || type.Members.Any(member => to.Entry.Counterpart(member, now) is null || LosesMembers(member.Type, seen)));

    private bool LosesMembers(StoredType type, HashSet<TypeSchema> seen) =>
        type.Kind == TypeKind.Embedded ? LosesMembers(type.Named!, seen) : type.Parts.Any(part => LosesMembers(part, seen));

    private ValueTask<List<StoredRecord>> ReadAllAsync(ClassSchema type, Call call) =>
        new TableScan(transaction.Records, type, descending: false, [IdKeys.OfClass(type.Id)]).ReadAllAsync(call);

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
        if (added.Count == 0)
        {
            return;
        }

        foreach (var record in await ReadAllAsync(type, call).ConfigureAwait(false))
        {
            added.ForEach(index => editor.AddToIndex(index, record));
            transaction.Overlay.ForgetUndo();
        }
    }

    /// <summary>A member typed as a base class may refer to objects that were dropped, or have lost that base.</summary>
    private async ValueTask EnsureNoneDanglesAsync(ClassSchema type, Call call)
    {
        var now = to.Schema.FindClass(type.Id);
        foreach (var member in to.Schema.Classes.SelectMany(owner => owner.ReferenceMembers).Distinct())
        {
            if (member.References.All(Fits)
                || await transaction.Reader.CountAsync(member.ReferenceIndex!.Table, IdKeys.OfClass(type.Id), call)
                    .ConfigureAwait(false) == 0)
            {
                continue;
            }

            // The index does not say which of a member's kinds of reference an entry is.
            var found = member.References.Any(Fits) ? await ReferencesInAsync(member, call).ConfigureAwait(false) : null;
            if (found is null || found.Exists(reference => reference.Target.ClassId == type.Id && !Fits(reference.Kind)))
            {
                throw new SchemaMismatchException(
                    $"{member} refers to objects of {type}, which it can no longer hold. Nothing was changed. "
                    + "Let the migration discard that member too, and set it anew.");
            }
        }

        bool Fits(ReferenceKind kind) => now is { IsAbstract: false } && now.IsA(kind.Target);
    }

    private async ValueTask<List<FoundReference>> ReferencesInAsync(MemberSchema member, Call call)
    {
        List<FoundReference> found = [];
        foreach (var owner in ((ClassSchema)member.DeclaringType).Extent)
        {
            var records = await ReadAllAsync(owner, call).ConfigureAwait(false);
            records.ForEach(record => StoredReferences.Collect(record.Members.Span, member, found));
        }

        return found;
    }
}
