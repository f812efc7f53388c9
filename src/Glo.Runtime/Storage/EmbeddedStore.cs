using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>The lower seam on a folder that one process has locked.</summary>
internal sealed class EmbeddedStore : ITableStore, IMaintenance
{
    private readonly StoreFiles _files;
    private readonly Checkpoints _checkpoints;
    private readonly StateVersions _versions;
    private readonly Committer _committer;
    private readonly IdCeiling _ids;
    private readonly Receipts _receipts;
    private readonly SchemaGate _schemaGate;
    private readonly Housekeeping? _housekeeping;
    private readonly StoreOptions _options;
    private readonly MaintenanceGate _maintenance = new();

    private EmbeddedStore(StoreFiles files, StoreOptions options)
    {
        _files = files;
        _options = options;
        Identity = new DatabaseIdentity(files.Headers.Current.DatabaseId);
        Cache = new PageCache(options.CacheBytes);
        var source = new NodeSource(files.Pages, Cache);

        var (checkpointed, space) = Manifest.Read(files.Pages, files.Headers.Current, source);
        _checkpoints = new Checkpoints(files, space, Cache);
        var recovery = new Recovery(files, _checkpoints, source);
        _versions = new StateVersions(recovery.Run(checkpointed));

        var flush = new GroupFlush(recovery.Log, _versions, files.Health, files.Headers);
        var feed = new CommitFeed(_versions, flush, options);
        _versions.Register(feed);
        _committer = new Committer(files, recovery, _versions, _checkpoints, flush, feed, source, options);
        _ids = new IdCeiling(this, _versions.Durable);
        _receipts = new Receipts(_versions.Durable, options.Time, recovery.ResumedAfter);
        _schemaGate = new SchemaGate(options);
        Coordinator = new LocalCoordinator(options.Time);
        _housekeeping = options.CheckpointsInBackground ? new Housekeeping(_committer, _versions, options) : null;
    }

    public DatabaseIdentity Identity { get; }

    public long Epoch => _versions.Durable.Epoch;

    public ICoordinator Coordinator { get; }

    public ICommitFeed Feed => _committer.Feed;

    public IMaintenance Maintenance => this;

    public PageCache Cache { get; }

    public static EmbeddedStore Open(IFolder folder, StoreOptions options)
    {
        StoreFiles? files = null;
        try
        {
            files = StoreFiles.Open(folder, options);
            var store = new EmbeddedStore(files, options);
            files = null;
            return store;
        }
        catch (Exception exception) when (StoreErrors.IsDiskFailure(exception))
        {
            throw new GloException(
                $"Cannot open the database in '{folder.Path}': {exception.Message} Check the path, its permissions and the disk.",
                exception);
        }
        finally
        {
            files?.Dispose();
        }
    }

    public ITableReader OpenReader() => new StoreReader(_versions);

    public async ValueTask<long> CommitAsync(ChangeSet changes, Call call)
    {
        await _maintenance.BeforeCommitAsync(call).ConfigureAwait(false);
        bool dependsOnSchema = changes.Epoch is not null;
        if (dependsOnSchema)
        {
            await _schemaGate.EnterAsync(call).ConfigureAwait(false);
        }

        try
        {
            if (dependsOnSchema && changes.Epoch != Epoch)
            {
                throw TableStores.SchemaMoved();
            }

            var committing = _receipts.AreRequired
                ? CommitToResumedLogAsync(changes, call)
                : _committer.CommitAsync(changes.Id == Guid.Empty ? changes : _receipts.AddTo(changes), call);
            long commit = await committing.ConfigureAwait(false);
            _committer.Feed.Signal();
            _housekeeping?.AfterCommit();
            return commit;
        }
        finally
        {
            if (dependsOnSchema)
            {
                _schemaGate.Exit();
            }
        }
    }

    public async ValueTask<IExclusiveAccess> ExcludeWritersAsync(Call call) =>
        new ExclusiveAccess(this, await _schemaGate.ExcludeAsync(call).ConfigureAwait(false));

    public void ForgetCommit(Guid commitId) => _receipts.Forget(commitId);

    public async ValueTask<bool> WasCommittedAsync(Guid commitId, Call call)
    {
        _files.Health.ThrowUnlessWritable();
        StoreErrors.Guard("tell whether the commit is on the disk", _committer.FinishRecovery);
        var id = CommitId.From(commitId);
        var probes = new Probes();
        probes.Key.WriteRaw(id.RunKey);
        probes.Add(TableId.Store);
        probes.Key.WriteRaw(Receipts.KeyOf(commitId));
        probes.Add(TableId.Store);
        using var reader = OpenReader();
        reader.Pin();
        await reader.FindAsync(probes, call).ConfigureAwait(false);
        return id.WasRecovered(probes[0]) || probes[1].Exists;
    }

    public ValueTask<IdBlock> ReserveIdsAsync(long count, Call call)
    {
        _files.Health.ThrowUnlessWritable();
        return _ids.ReserveAsync(count, call);
    }

    public void ReturnIds(IdBlock unused)
    {
        try
        {
            _ids.Return(unused);
        }
        catch (GloException)
        {
            // The ids then leave a gap, as they do after a crash.
        }
    }

    public void Check(ProgressMeter meter) =>
        _maintenance.Run("check the database", blocksCommits: false, () => _committer.Check(meter));

    public void Rewrite(Action<TableSet, ITableSink> fill, ProgressMeter meter) => _maintenance.Run(
        "rewrite the data file",
        blocksCommits: true,
        () => new Compaction(_committer, _checkpoints, _versions, _options, meter).Run(fill));

    public void Backup(string path, bool keepsKey, GloKey? otherKey, ProgressMeter meter) =>
        Backup(new DiskFolder(path), keepsKey, otherKey, meter);

    public void Backup(IFolder target, bool keepsKey, GloKey? otherKey, ProgressMeter meter) =>
        StoreErrors.Guard($"write a backup to '{target.Path}'", () =>
        {
            using var reader = new StoreReader(_versions);
            reader.Pin();
            var header = new StoreHeader
            {
                // The copy will give the next ids to other objects, so it must not accept this database's instances.
                DatabaseId = Guid.NewGuid(),
                Commit = reader.Commit,
                KeyRecord = keepsKey ? _checkpoints.Header.KeyRecord : Cipher.CreateKeyRecord(otherKey),
            };
            using var otherCipher = keepsKey ? null : Cipher.Unlock(header.KeyRecord, otherKey, target.Path);
            var tables = reader.ToTableSet();
            var cipher = keepsKey ? _files.Cipher : otherCipher;
            var folder = target.With(_files.PermissionsOfCopy(isEncrypted: cipher is not null));
            StoreFolder.CreateCopy(folder, header, cipher, (sink, _) => tables.CopyTo(sink, tables.Tables, meter));
        });

    public void Dispose()
    {
        if (_files.Health.IsClosed)
        {
            return;
        }

        _housekeeping?.Dispose();
        try
        {
            _committer.Close();
            _files.Headers.RequireOwnership();
            if (_files.Headers.AreBothDurable)
            {
                _files.Data.Length = _checkpoints.Header.PageCount * Extent.PageSize;
                Array.ForEach(_files.Logs, log => log.Length = 0);
            }
        }
        catch (Exception exception) when (exception is GloException || StoreErrors.IsDiskFailure(exception))
        {
            _options.Logger.CloseFailed(exception);
        }
        finally
        {
            _files.Dispose();
        }
    }

    /// <summary>Gives every commit a receipt, and names it by that if its outcome is unknown.</summary>
    private async ValueTask<long> CommitToResumedLogAsync(ChangeSet changes, Call call)
    {
        var id = changes.Id == Guid.Empty ? Guid.NewGuid() : changes.Id;
        try
        {
            long commit = await _committer.CommitAsync(_receipts.AddTo(changes with { Id = id }), call).ConfigureAwait(false);
            if (changes.Id == Guid.Empty)
            {
                _receipts.Forget(id);
            }

            return commit;
        }
        catch (CommitOutcomeUnknownException unknown)
        {
            throw new CommitOutcomeUnknownException(id, unknown.InnerException!);
        }
    }

    private sealed class ExclusiveAccess(EmbeddedStore store, IDisposable exclusion) : IExclusiveAccess
    {
        public ValueTask<long> CommitAsync(ChangeSet changes, Call call) => store.CommitAsync(changes, call);

        public void Dispose() => exclusion.Dispose();
    }
}
