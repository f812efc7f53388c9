using Glo.Binary;
using Glo.Connections;
using Glo.Indexing;
using Glo.Records;
using Glo.Schema;
using Glo.Tables;
using Glo.Threading;
using Glo.Transactions;
using Glo.Trees;

namespace Glo.Engine;

/// <summary>The schemas that a database has had: a row each, by number, with its text and its permanent ids.</summary>
internal sealed class Catalog
{
    private readonly List<CatalogEntry> _entries;

    private Catalog(List<Row> rows) => _entries = rows.ConvertAll(row => CatalogEntry.Read(row.Value));

    public bool IsEmpty => _entries.Count == 0;

    private SchemaHistory History => new(_entries);

    private RecordFormat Latest => new(History, _entries.Count - 1);

    public static async ValueTask<Catalog> ReadAsync(ITableStore store, Call call)
    {
        using var reader = store.OpenReader();
        reader.Pin();
        List<Row> rows = [];
        await reader.ScanAsync(TableId.Catalog, KeyRange.All, ScanWindow.All, rows, call).ConfigureAwait(false);
        return new Catalog(rows);
    }

    /// <summary>Joins what is left of the two copies, and gives the format of the latest schema.</summary>
    /// <exception cref="CorruptDataException">A schema is in neither.</exception>
    public static RecordFormat Salvage(TableSet readable, ITableSink sink)
    {
        TableId[] copies = [TableId.Catalog, TableId.CatalogCopy];
        List<Row> rows = [.. copies.SelectMany(readable.Rows).DistinctBy(NumberOf).OrderBy(NumberOf)];
        if (rows.Count == 0 || NumberOf(rows[^1]) != rows.Count - 1)
        {
            throw new CorruptDataException("both copies of its schema are lost, and no record can be read without it");
        }

        Array.ForEach(copies, copy => rows.ForEach(row => sink.Put(copy, row.Key, row.Value)));
        return new Catalog(rows).Latest;

        static long NumberOf(Row row) => IdKeys.IdOfRow(1, row.Key).Counter;
    }

    /// <summary>
    /// The format in which a program can use the database, and the change that the database needs for it, if any.
    /// </summary>
    /// <exception cref="SchemaMismatchException">The program's schema would lose or reinterpret data.</exception>
    public (RecordFormat Format, SchemaStep? Step) Admit(Admission program)
    {
        var (text, migrations, last) = (program.SchemaText, program.Migrations, _entries.LastOrDefault());
        var (latest, ids) = (last?.Schema, last?.Ids.Next() ?? PermanentIds.OfNewDatabase());
        List<MigrationPlan> due = [.. migrations.Where(migration => !ids.HasRun(migration.Name))];
        string version = last?.Text == text ? latest!.Version : SchemaReader.VersionOf(text);
        if (due.Count == 0 && latest?.Version == version)
        {
            return (Latest, null);
        }

        if (due.Count == 0 && program.IsShared && ForOlderProgram(version) is { } beside)
        {
            return (beside, null);
        }

        // Its schema might pass for a harmless change, but what the migration wrote may mean something else.
        if (due.Count == 0 && ids.Migrations.Count() > migrations.Count
            && LayoutOf(version) is >= 0 and var earlier && !IsStillThere(earlier))
        {
            throw Outdated();
        }

        if (!program.MayChange)
        {
            throw new AccessDeniedException(
                $"This program would {(IsEmpty ? "create the database" : "change the database's schema")}, which needs the "
                + "admin role. Run it once with an admin token.");
        }

        HashSet<string> discarded = [.. due.SelectMany(migration => migration.Discarded)];
        due.ForEach(migration => ids.NoteRun(migration.Name));
        Forget(latest, discarded, ids, text);
        var wanted = SchemaReader.Read(text, ids);
        if (latest is not null && new SchemaComparison(latest, wanted, ids, discarded) is { Problems.Count: > 0 } comparison)
        {
            return (due.Count == 0 && ForOlderProgram(wanted.Version) is { } older ? older : throw comparison.ToException(),
                null);
        }

        var step = Append(
            new CatalogEntry(text, wanted, ids), latest is null ? [] : [.. due.Select(migration => migration.Name)]);
        return (step.To, step);
    }

    public bool HasHad(string schemaText) => LayoutOf(SchemaReader.VersionOf(schemaText)) >= 0;

    /// <summary>The change that adds a schema.</summary>
    public SchemaStep Append(CatalogEntry entry, string[] migrations)
    {
        var history = new SchemaHistory([.. _entries, entry]);
        return new SchemaStep(
            IsEmpty ? null : Latest, new RecordFormat(history, _entries.Count), history, migrations, overlay =>
                Write(overlay, entry));
    }

    /// <summary>The format for a program that has been admitted before, or without a layout, that of the latest schema.</summary>
    /// <param name="layout">The number of the program's schema.</param>
    /// <param name="instance">That schema, if the program's queries already refer to it.</param>
    /// <exception cref="SchemaMismatchException">The database no longer has all that the program knows.</exception>
    public RecordFormat FormatOf(int? layout, DatabaseSchema? instance = null)
    {
        int number = layout ?? _entries.Count - 1;
        if ((uint)number >= (uint)_entries.Count)
        {
            throw new GloException(IsEmpty
                ? "The database has no schema yet. Open it once with its program, or import into it."
                : "The database is not the one that was opened: it lacks this program's schema. Open it again.");
        }

        _entries[number] = _entries[number] with { Schema = instance ?? _entries[number].Schema };
        return number == _entries.Count - 1 ? Latest : ForOlderProgram(number) ?? throw Outdated();
    }

    private static SchemaMismatchException Outdated() =>
        new("A newer program has migrated the database, and discarded data that this one needs. Update this program.");

    /// <summary>A class that has become abstract only gives up its objects. It stays the same class for its subclasses.</summary>
    private static void Forget(DatabaseSchema? stored, HashSet<string> discarded, PermanentIds ids, string wantedText)
    {
        var wanted = discarded.Count == 0 ? null : SchemaReader.Read(wantedText, PermanentIds.OfNewDatabase());
        foreach (var type in wanted is null ? [] : stored?.Types.Values ?? [])
        {
            if (discarded.Contains(type.Name)
                && wanted!.Types.GetValueOrDefault(type.Name) is not ClassSchema { IsAbstract: true })
            {
                ids.Forget(type);
            }

            Array.ForEach(Array.FindAll(type.Members, member => discarded.Contains($"{member}")), ids.Forget);
        }
    }

    /// <summary>
    /// A program that the database has seen before can go on using it, as long as all that it knows is still there.
    /// </summary>
    private RecordFormat? ForOlderProgram(string version) => ForOlderProgram(LayoutOf(version));

    private RecordFormat? ForOlderProgram(int layout)
    {
        if (layout < 0 || !IsStillThere(layout))
        {
            return null;
        }

        var history = History;
        history.Schemas[layout].NoteNewer(history.Schemas[^1]);
        return new RecordFormat(history, _entries.Count - 1) { OlderProgram = new RecordFormat(history, layout) };
    }

    private int LayoutOf(string version) => _entries.FindLastIndex(entry => entry.Schema.Version == version);

    private bool IsStillThere(int layout)
    {
        var history = History;
        return history.Schemas[layout].Types.Values.All(type => history.Schemas[^1].Counterpart(type) is { } now
            && (type is ClassSchema { IsAbstract: true } || now is not ClassSchema { IsAbstract: true })
            && type.SelfAndBases.All(level => now.SelfAndBases.Any(other => other.Id == level.Id))
            && type.Members.All(member => history.Counterpart(member, now) is not null));
    }

    private void Write(Overlay overlay, CatalogEntry entry)
    {
        var key = new ByteWriter();
        key.WriteCounterKey(_entries.Count);
        byte[] value = entry.ToBytes();
        overlay.Insert(TableId.Catalog, key.Written, value);
        overlay.Insert(TableId.CatalogCopy, key.Written, value);
    }
}

/// <summary>A change from one schema to the next. A new database has no schema before, and runs no migration.</summary>
internal sealed record SchemaStep(
    RecordFormat? From, RecordFormat To, SchemaHistory History, string[] Migrations, Action<Overlay> WriteCatalog);
