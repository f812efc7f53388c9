using Glo.LowerSeam;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>The schemas that a database has had: a row each, by number, with its text and its permanent ids.</summary>
internal sealed class Catalog(List<Row> rows)
{
    private readonly List<CatalogEntry> _entries = rows.ConvertAll(row => CatalogEntry.Read(row.Value));

    public bool IsEmpty => _entries.Count == 0;

    private SchemaHistory History => new(_entries);

    private RecordFormat Latest => new(History, _entries.Count - 1);

    public static async ValueTask<Catalog> ReadAsync(ITableStore store, Call call) =>
        new(await store.ReadTableAsync(TableId.Catalog, call).ConfigureAwait(false));

    /// <summary>The catalog as this process last saw it, without a round trip.</summary>
    public static Catalog Known(ITableStore store) =>
        store.KnownCatalog is { } rows ? new Catalog(rows) : Call.Result(ReadAsync(store, Call.Blocking));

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

    /// <summary>The format in which a program can use the database, and the schema change that it needs, if any.</summary>
    /// <exception cref="SchemaMismatchException">The program's schema would lose or reinterpret data.</exception>
    public (RecordFormat Format, SchemaStep? Step) Admit(Admission program)
    {
        string text = program.SchemaText;
        var last = _entries.LastOrDefault();
        List<MigrationPlan> due = [.. program.Migrations.Where(migration => last?.Ids.HasRun(migration.Name) != true)];
        string version = last?.Text == text ? last.Schema.Version : SchemaReader.VersionOf(text);
        if (due.Count == 0 && last?.Schema.Version == version)
        {
            return (Latest, null);
        }

        int layout = LayoutOf(version);
        if (due.Count == 0 && program.IsShared && ForOlderProgram(layout) is { } beside)
        {
            return (beside, null);
        }

        // An older program's schema can look like a harmless change, although a migration has changed what the data means.
        bool lacksMigrations = due.Count == 0 && last?.Schema.Migrations.Count > program.Migrations.Count;
        if (lacksMigrations && layout >= 0 && !IsStillThere(layout))
        {
            throw Outdated();
        }

        if (!program.MayChange)
        {
            throw new AccessDeniedException(
                $"This program would {(IsEmpty ? "create the database" : "change the database's schema")}, which needs the "
                + "admin role. Run it once with an admin token.");
        }

        var plan = new UpgradePlan(last, text, due);
        bool mayLeaveSchema = plan.Losses is not null || UndoesNewerRules(plan.AtOnce.Schema, lacksMigrations);
        if (due.Count == 0 && mayLeaveSchema && ForOlderProgram(layout) is { } older)
        {
            return (older, null);
        }

        var step = plan.Losses is null ? StepFor(plan, due, program.RunsInStages) : throw plan.Losses.ToException();
        return (step.To, step);
    }

    public bool HasHad(string schemaText) => LayoutOf(SchemaReader.VersionOf(schemaText)) >= 0;

    /// <summary>The change that adds a schema.</summary>
    public SchemaStep Append(CatalogEntry entry, string[] migrations) =>
        new(IsEmpty ? null : Latest, FormatAfter(entry), migrations, overlay => Write(overlay, entry));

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

    private RecordFormat FormatAfter(CatalogEntry entry) => new(new SchemaHistory([.. _entries, entry]), _entries.Count);

    private SchemaStep StepFor(UpgradePlan plan, List<MigrationPlan> due, bool runsInStages)
    {
        string[] migrations = IsEmpty ? [] : [.. due.Select(migration => migration.Name)];
        if (migrations.Length < 2 || !runsInStages)
        {
            return Append(plan.AtOnce, migrations);
        }

        var stages = plan.Stages();
        return Append(stages[^1], migrations) with
        {
            EarlierStages = [.. stages.SkipLast(1).Select(FormatAfter)],
            Predecessors = plan.PredecessorsIn(stages[0]),
        };
    }

    /// <summary>
    /// Whether an older program's schema would let in data that the newer program refuses, which could then not open the
    /// database any more, or would bring back a unique index that a migration has dropped.
    /// </summary>
    private bool UndoesNewerRules(DatabaseSchema wanted, bool lacksMigrations)
    {
        if (IsEmpty)
        {
            return false;
        }

        var latest = _entries[^1].Schema;
        var (had, wants) = (UniqueKeysOf(latest), UniqueKeysOf(wanted));
        return lacksMigrations ? !wants.SetEquals(had) : AgeOf(wanted) < AgeOf(latest) && !wants.IsSupersetOf(had);

        int AgeOf(DatabaseSchema schema) => _entries.FindIndex(entry => entry.Schema.Version == schema.Version);

        static HashSet<string> UniqueKeysOf(DatabaseSchema schema) =>
            [.. schema.Indexes.Where(index => index.IsUnique).Select(index => index.Keys)];
    }

    /// <summary>The format for an earlier schema, or null unless all of its types and members still exist.</summary>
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
            && Restructuring.Survives(type, now)
            && type.Members.All(member => history.Counterpart(member, now) is not null));
    }

    private void Write(Overlay overlay, CatalogEntry entry)
    {
        var key = IdKeys.CounterKey(_entries.Count);
        byte[] value = entry.ToBytes();
        overlay.Insert(TableId.Catalog, key, value);
        overlay.Insert(TableId.CatalogCopy, key, value);
    }
}
