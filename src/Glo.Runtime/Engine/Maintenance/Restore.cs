using Glo.Common;
using Glo.LowerSeam;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>
/// Fills an empty store in many commits, so that no size has to fit in memory. The catalog comes last, and until then a mark
/// says which tables may have rows.
/// </summary>
internal sealed class Restore : IRestore
{
    private const int RowsPerStep = 4096, EntryBytesPerCommit = 1024 * 1024;

    private readonly DatabaseEngine _engine;
    private readonly Transaction _transaction;
    private readonly RecordEditor _editor;
    private readonly DeferredIndexes _indexes;
    private readonly SchemaStep _step;
    private readonly long _lastId;
    private bool _hasEnded;

    private Restore(DatabaseEngine engine, SchemaStep step, IExclusiveAccess exclusive, long lastId)
    {
        (_engine, _step, _lastId) = (engine, step, lastId);
        _transaction = engine.BeginAlone("import", step.To, exclusive, isSchemaChange: false);
        _editor = new RecordEditor(_transaction) { LeavesOut = DeferredIndexes.Takes };
        _indexes = new DeferredIndexes(_transaction.Schema);
    }

    private static ReadOnlySpan<byte> MarkKey => [0];

    /// <exception cref="GloException">The store already holds a database.</exception>
    public static async ValueTask<Restore> BeginAsync(DatabaseEngine engine, RestorePlan plan, Call call)
    {
        var entry = plan.ToEntry();
        await EnsureEmptyAsync().ConfigureAwait(false);
        IDisposable? owned = await engine.Store.ExcludeWritersAsync(call).ConfigureAwait(false);
        try
        {
            var catalog = await EnsureEmptyAsync().ConfigureAwait(false);
            var restore = new Restore(engine, catalog.Append(entry, []), (IExclusiveAccess)owned, plan.LastId);
            owned = restore._transaction;
            await restore.WipeAsync(call).ConfigureAwait(false);
            await restore.MarkAsync(call).ConfigureAwait(false);
            owned = null;
            return restore;
        }
        finally
        {
            owned?.Dispose();
        }

        async ValueTask<Catalog> EnsureEmptyAsync() =>
            await Catalog.ReadAsync(engine.Store, call).ConfigureAwait(false) is { IsEmpty: true } found
                ? found
                : throw new GloException("A database is already there, and Glo overwrites nothing. Import into a new one.");
    }

    /// <exception cref="GloException">The store holds a part of an import.</exception>
    public static async ValueTask EnsureNoneUnfinishedAsync(ITableStore store, Call call)
    {
        using var reader = store.OpenReader();
        reader.Pin();
        if (await reader.CountAsync(TableId.Unfinished, KeyRange.All, call).ConfigureAwait(false) > 0)
        {
            throw new GloException("An import into this database was interrupted. Import it again.");
        }
    }

    public async ValueTask AddAsync(WriteBatch batch, Call call)
    {
        Enter();
        BatchRules.Verify(batch, _transaction.Schema, _lastId + 1, Refused);
        _editor.Begin();
        if (batch.Blobs.Count > 0)
        {
            await _transaction.Blobs.WriteAsync(batch.Blobs, call).ConfigureAwait(false);
        }

        List<StoredRecord> present = [];
        _transaction.Reader.Pin();
        await _transaction.Records.LoadAsync(batch.Writes.ConvertAll(write => write.Id), present, call).ConfigureAwait(false);
        if (present.Find(record => record.Exists) is { Exists: true } twice)
        {
            throw Refused($"{_transaction.Schema.Describe(twice.Id)} comes twice");
        }

        if (_transaction.Reader.IsRemote)
        {
            await _editor.Collections.ReadAheadAsync(batch.Writes, call).ConfigureAwait(false);
        }

        foreach (var write in batch.Writes)
        {
            await AddAsync(write, call).ConfigureAwait(false);
        }

        _editor.ForgetReferences();
        await _editor.FinishAsync(call).ConfigureAwait(false);
        await new Ownership(_transaction, new DeleteOperation(_transaction, _editor)).EnsureOneOwnerEachAsync(call)
            .ConfigureAwait(false);
        await CommitAsync(call).ConfigureAwait(false);
        _hasEnded = false;
    }

    public async ValueTask FinishAsync(Call call)
    {
        Enter();
        _transaction.Reader.Pin();
        foreach (var index in _transaction.Schema.Indexes.Where(index => index.IsOfReferences))
        {
            await EnsureTargetsExistAsync(index, call).ConfigureAwait(false);
        }

        await FillIndexesAsync(call).ConfigureAwait(false);
        long missing = _lastId + 1 - (await _engine.Store.ReserveIdsAsync(0, call).ConfigureAwait(false)).First;
        await _engine.Store.ReserveIdsAsync(Math.Max(missing, 0), call).ConfigureAwait(false);
        _step.WriteCatalog(_transaction.Overlay);
        _transaction.Overlay.Delete(TableId.Unfinished, MarkKey);
        await CommitAsync(call).ConfigureAwait(false);
    }

    public void Dispose()
    {
        try
        {
            Call.Finish(_transaction.EndAsync(Call.Blocking));
            Call.Finish(WipeAsync(Call.Blocking));
        }
        catch (GloException)
        {
            // The mark stays, so the next import starts by wiping.
        }
        finally
        {
            _indexes.Dispose();
            _transaction.Dispose();
        }
    }

    private static GloException Refused(string finding) => new($"Nothing was imported, because {finding}. Correct the export.");

    /// <summary>A call that fails may leave a part of its work, so none may follow it.</summary>
    private void Enter() => _hasEnded = !_hasEnded ? true : throw new GloException("The import has ended. Start it again.");

    private async ValueTask AddAsync(RecordWrite write, Call call)
    {
        var (type, latest) = (_transaction.Schema.ClassOf(write.Id), (ulong)DateTime.MaxValue.Ticks);
        if (write.Expected.Version <= 0 || (ulong)write.CreatedTicks > latest || (ulong)write.Expected.ChangedTicks > latest)
        {
            throw Refused($"{_transaction.Schema.Describe(write.Id)} has an impossible version or time");
        }

        var record = new StoredRecord(write.Id, write.Expected, write.CreatedTicks, write.Members);
        _editor.Change(type, default, record);
        _indexes.Add(type, record);
        foreach (var edit in write.Edits ?? [])
        {
            await _editor.Collections.AppendAsync(type.LazyCollections[edit.Ordinal], write.Id, edit.Targets, call)
                .ConfigureAwait(false);
        }
    }

    private async ValueTask FillIndexesAsync(Call call)
    {
        foreach (var (index, entry) in _indexes.InOrder(Refused))
        {
            _transaction.Overlay.Insert(index.Table, entry.Span, []);
            if (_transaction.Overlay.Bytes >= EntryBytesPerCommit)
            {
                await CommitAsync(call).ConfigureAwait(false);
            }
        }
    }

    private async ValueTask EnsureTargetsExistAsync(IndexSchema index, Call call)
    {
        var scan = new RangeScan(_transaction.Reader, [new Segment(index.Table, KeyRange.All)], descending: false);
        List<StoredRecord> found = [];
        for (List<Row> rows = []; await scan.ReadAsync(rows, RowsPerStep, call)
            .ConfigureAwait(false); rows.Clear(), found.Clear())
        {
            var links = rows.Select(row => (Target: LazyEntry.OwnerOf(row), Owner: IdKeys.IdOfEntry(row.Key)))
                .Where(link => !link.Target.IsEmpty).DistinctBy(link => link.Target).ToList();
            await _transaction.Records.LoadAsync(links.ConvertAll(link => link.Target), found, call).ConfigureAwait(false);
            if (found.FindIndex(record => !record.Exists) is >= 0 and var missing)
            {
                var (schema, (target, owner)) = (_transaction.Schema, links[missing]);
                throw Refused($"{index} of {schema.Describe(owner)} refers to {schema.Describe(target)}, which is not there");
            }
        }
    }

    private ValueTask MarkAsync(Call call)
    {
        var schema = _transaction.Schema;
        var tables = new ByteWriter();
        foreach (var table in schema.Indexes.Select(index => index.Table).Concat(schema.Classes.SelectMany(
            type => type.LazyCollections.Select(member => member.EntriesTable).Append(type.Table))))
        {
            tables.WriteUnsigned((ulong)table.Value);
        }

        _transaction.Overlay.Insert(TableId.Unfinished, MarkKey, tables.Written);
        return CommitAsync(call);
    }

    /// <summary>Removes what an import that did not finish has left, if there was one.</summary>
    private async ValueTask WipeAsync(Call call)
    {
        _transaction.Reader.Pin();
        var mark = await BlobTables.FindAsync(_transaction.Reader, TableId.Unfinished, MarkKey.ToArray(), call)
            .ConfigureAwait(false);
        List<TableId> tables = mark.Exists ? [.. TablesIn(mark), TableId.BlobChunks, TableId.LooseBlobs, TableId.Unfinished] : [];
        foreach (var table in tables)
        {
            var scan = new RangeScan(_transaction.Reader, [new Segment(table, KeyRange.All)], descending: false);
            for (List<Row> rows = []; await scan.ReadAsync(rows, table == TableId.BlobChunks ? 64 : RowsPerStep, call)
                .ConfigureAwait(false); rows.Clear())
            {
                rows.ForEach(row => _transaction.Overlay.Delete(table, row.Key));
                await CommitAsync(call).ConfigureAwait(false);
                _transaction.Reader.Pin();
            }
        }

        _transaction.Reader.Release();
    }

    private static List<TableId> TablesIn(Row mark)
    {
        List<TableId> tables = [];
        for (var reader = new ByteReader(mark.Value); reader.Remaining > 0;)
        {
            tables.Add(new TableId((int)reader.ReadAtMost(TableId.Max)));
        }

        return tables;
    }

    private async ValueTask CommitAsync(Call call)
    {
        _transaction.Reader.Release();
        await _transaction.CommitAsync(_transaction.Overlay.ToChangeSet(), Guid.Empty, call).ConfigureAwait(false);
        await _transaction.EndAsync(call).ConfigureAwait(false);
        _transaction.Blobs.ForgetLeftovers();
    }
}
