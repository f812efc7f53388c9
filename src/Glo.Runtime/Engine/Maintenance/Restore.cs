using Glo.LowerSeam;
using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Engine;

/// <summary>
/// Fills an empty store in many commits, so that no size has to fit in memory. The catalog comes last, and until then a mark
/// says which tables may have rows.
/// </summary>
internal sealed class Restore(DatabaseEngine engine, Transaction transaction, SchemaStep step, long lastId) : IRestore
{
    private const int RowsPerStep = 4096, EntryBytesPerCommit = 1024 * 1024;

    private readonly RecordEditor _editor = new(transaction) { LeavesOut = DeferredIndexes.Takes };
    private readonly DeferredIndexes _indexes = new(transaction.Schema);
    private bool _hasEnded;

    /// <summary>Whether disposing the import closes the engine too.</summary>
    public bool OwnsEngine { get; set; }

    private static ReadOnlySpan<byte> MarkKey => [0];

    /// <exception cref="GloException">The store already holds a database.</exception>
    public static async ValueTask<Restore> BeginAsync(DatabaseEngine engine, RestorePlan plan, Call call)
    {
        var entry = plan.ToEntry();
        await EnsureEmptyAsync().ConfigureAwait(false);
        IDisposable? owned = await engine.Store.ExcludeWritersAsync(call).ConfigureAwait(false);
        try
        {
            var step = (await EnsureEmptyAsync().ConfigureAwait(false)).Append(entry, []);
            var transaction = engine.BeginExclusive("import", step.To, (IExclusiveAccess)owned, isSchemaChange: false);
            owned = transaction;
            var restore = new Restore(engine, transaction, step, plan.LastId);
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
        BatchRules.Verify(batch, transaction.Schema, lastId + 1, Refused);
        _editor.Reset();
        await transaction.Blobs.WriteAsync(batch.Blobs, call).ConfigureAwait(false);

        List<StoredRecord> present = [];
        transaction.Reader.Pin();
        await transaction.Records.LoadAsync(batch.Writes.ConvertAll(write => write.Id), present, call).ConfigureAwait(false);
        if (present.Find(record => record.Exists) is { Exists: true } twice)
        {
            throw Refused($"{transaction.Schema.Describe(twice.Id)} comes twice");
        }

        await _editor.Collections.ReadAheadAsync(batch.Writes, call).ConfigureAwait(false);
        foreach (var write in batch.Writes)
        {
            await AddAsync(write, call).ConfigureAwait(false);
        }

        _editor.ForgetReferences();
        await _editor.FinishAsync(call).ConfigureAwait(false);
        await Ownership.For(transaction, _editor).EnsureOneOwnerEachAsync(call).ConfigureAwait(false);
        await CommitAsync(call).ConfigureAwait(false);
        _hasEnded = false;
    }

    public async ValueTask FinishAsync(Call call)
    {
        Enter();
        transaction.Reader.Pin();
        foreach (var index in transaction.Schema.Indexes.Where(index => index.IsOfReferences))
        {
            await EnsureTargetsExistAsync(index, call).ConfigureAwait(false);
        }

        await FillIndexesAsync(call).ConfigureAwait(false);
        long missing = lastId + 1 - (await engine.Store.ReserveIdsAsync(0, call).ConfigureAwait(false)).First;
        await engine.Store.ReserveIdsAsync(Math.Max(missing, 0), call).ConfigureAwait(false);
        step.WriteCatalog(transaction.Overlay);
        transaction.Overlay.Delete(TableId.Unfinished, MarkKey);
        await CommitAsync(call).ConfigureAwait(false);
    }

    public void Dispose()
    {
        try
        {
            Call.Finish(transaction.EndAsync(Call.Blocking));
            Call.Finish(WipeAsync(Call.Blocking));
        }
        catch (GloException)
        {
            // The mark stays, so the next import starts by wiping.
        }
        finally
        {
            _indexes.Dispose();
            transaction.Dispose();
            if (OwnsEngine)
            {
                engine.Dispose();
            }
        }
    }

    private static GloException Refused(string finding) => new($"Nothing was imported, because {finding}. Correct the export.");

    /// <summary>A failed call may leave partial work, so the import counts as ended until the call succeeds.</summary>
    private void Enter()
    {
        if (_hasEnded)
        {
            throw new GloException("The import has ended. Start it again.");
        }

        _hasEnded = true;
    }

    private async ValueTask AddAsync(RecordWrite write, Call call)
    {
        var type = transaction.Schema.ClassOf(write.Id);
        ulong latest = (ulong)DateTime.MaxValue.Ticks;
        if (write.Expected.Version <= 0 || (ulong)write.CreatedTicks > latest || (ulong)write.Expected.ChangedTicks > latest)
        {
            throw Refused($"{transaction.Schema.Describe(write.Id)} has an impossible version or time");
        }

        var record = new StoredRecord(write.Id, write.Expected, write.CreatedTicks, write.Members);
        _editor.Change(type, default, record);
        _indexes.Add(type, record);
        foreach (var edit in write.Edits ?? [])
        {
            var member = type.LazyCollections[edit.Ordinal];
            await _editor.Collections.AppendAsync(member, write.Id, edit.Targets, call).ConfigureAwait(false);
        }
    }

    private async ValueTask FillIndexesAsync(Call call)
    {
        foreach (var (index, entry) in _indexes.InOrder(Refused))
        {
            transaction.Overlay.Insert(index.Table, entry.Span, []);
            if (transaction.Overlay.Bytes >= EntryBytesPerCommit)
            {
                await CommitAsync(call).ConfigureAwait(false);
            }
        }
    }

    private async ValueTask EnsureTargetsExistAsync(IndexSchema index, Call call)
    {
        var schema = transaction.Schema;
        var scan = RangeScan.Over(transaction.Reader, index.Table);
        while (await scan.ReadNextAsync(RowsPerStep, call).ConfigureAwait(false) is [_, ..] rows)
        {
            var links = rows.Select(row => (Target: LazyEntry.OwnerOf(row), Owner: IdKeys.IdOfEntry(row.Key)))
                .Where(link => !link.Target.IsEmpty).DistinctBy(link => link.Target).ToList();
            List<StoredRecord> found = [];
            await transaction.Records.LoadAsync(links.ConvertAll(link => link.Target), found, call).ConfigureAwait(false);
            int missing = found.FindIndex(record => !record.Exists);
            if (missing >= 0)
            {
                var (target, owner) = links[missing];
                throw Refused($"{index} of {schema.Describe(owner)} refers to {schema.Describe(target)}, which is not there");
            }
        }
    }

    private ValueTask MarkAsync(Call call)
    {
        var ofClasses = transaction.Schema.Classes
            .SelectMany(type => type.LazyCollections.Select(member => member.EntriesTable).Append(type.Table));
        var tables = new ByteWriter();
        foreach (var table in transaction.Schema.Indexes.Select(index => index.Table).Concat(ofClasses))
        {
            tables.WriteUnsigned((ulong)table.Value);
        }

        transaction.Overlay.Insert(TableId.Unfinished, MarkKey, tables.Written);
        return CommitAsync(call);
    }

    /// <summary>Removes what an import that did not finish has left, if there was one.</summary>
    private async ValueTask WipeAsync(Call call)
    {
        transaction.Reader.Pin();
        var mark = await transaction.Reader.FindAsync(TableId.Unfinished, MarkKey.ToArray(), call).ConfigureAwait(false);
        foreach (var table in TablesToWipe(mark))
        {
            var scan = RangeScan.Over(transaction.Reader, table);
            int limit = table == TableId.BlobChunks ? 64 : RowsPerStep;
            while (await scan.ReadNextAsync(limit, call).ConfigureAwait(false) is [_, ..] rows)
            {
                rows.ForEach(row => transaction.Overlay.Delete(table, row.Key));
                await CommitAsync(call).ConfigureAwait(false);
                transaction.Reader.Pin();
            }
        }

        transaction.Reader.Release();
    }

    private static List<TableId> TablesToWipe(Row mark)
    {
        List<TableId> tables = [];
        var reader = new ByteReader(mark.Value);
        while (reader.Remaining > 0)
        {
            tables.Add(new TableId((int)reader.ReadAtMost(TableId.Max)));
        }

        return mark.Exists ? [.. tables, TableId.BlobChunks, TableId.LooseBlobs, TableId.Unfinished] : [];
    }

    private async ValueTask CommitAsync(Call call)
    {
        transaction.Reader.Release();
        await transaction.CommitAsync(transaction.Overlay.ToChangeSet(), Guid.Empty, call).ConfigureAwait(false);
        await transaction.EndAsync(call).ConfigureAwait(false);
        transaction.Blobs.ForgetLeftovers();
    }
}
