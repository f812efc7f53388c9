using Glo.Common;
using Glo.LowerSeam;

namespace Glo.Storage;

/// <summary>The tables of a database in a folder that one process has to itself.</summary>
internal sealed class EmbeddedStore : ITableStore, IMaintenance
{
    private readonly StoreFiles _files;
    private readonly StoreHealth _health;
    private readonly NodeSource _source;
    private readonly Checkpoints _checkpoints;
    private readonly StateVersions _versions;
    private readonly Committer _committer;
    private readonly IdCeiling _ids;
    private readonly Receipts _receipts;
    private readonly WriterGate _writers;
    private readonly Housekeeping? _housekeeping;
    private readonly StoreOptions _options;
    private readonly MaintenanceGate _maintenance = new();

    private EmbeddedStore(StoreFiles files, StoreOptions options)
    {
        (_files, _health) = (files, files.Health);
        Identity = new DatabaseIdentity(files.Headers.Current.DatabaseId);
        Cache = new PageCache(options.CacheBytes);
        _source = new NodeSource(files.Pages, Cache);

        var (stored, space) = Manifest.Read(files.Pages, files.Headers.Current, _source);
        _checkpoints = new Checkpoints(files, space, Cache);
        var recovery = new Recovery(files, stored, _checkpoints, _source);
        _versions = new StateVersions(recovery.State);
        _committer = new Committer(files, recovery, _versions, _checkpoints, _source, options);
        _ids = new IdCeiling(this, _versions.Durable);
        _receipts = new Receipts(_versions.Durable, options.Time, recovery.Resumed);
        (_writers, _options) = (new WriterGate(options), options);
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
        if (changes.Epoch is null)
        {
            return await ApplyAsync(changes, call).ConfigureAwait(false);
        }

        await _writers.EnterAsync(call).ConfigureAwait(false);
        try
        {
            return changes.Epoch == Epoch ? await ApplyAsync(changes, call)
                .ConfigureAwait(false) : throw TableStores.SchemaMoved();
        }
        finally
        {
            _writers.Exit();
        }
    }

    public async ValueTask<IExclusiveAccess> ExcludeWritersAsync(Call call) =>
        new ExclusiveAccess(this, await _writers.ExcludeAsync(call).ConfigureAwait(false));

    public void ForgetCommit(Guid commitId) => _receipts.Forget(commitId);

    public async ValueTask<bool> WasCommittedAsync(Guid commitId, Call call)
    {
        _health.ThrowUnlessWritable();
        StoreErrors.Guard("tell whether the commit is on the disk", _committer.FinishRecovery);
        var id = CommitId.From(commitId);
        var probes = new Probes();
        id.AddProbe(probes);
        probes.Key.WriteRaw(Receipts.KeyOf(commitId));
        probes.Add(TableId.Store);
        using var reader = OpenReader();
        reader.Pin();
        await reader.FindAsync(probes, call).ConfigureAwait(false);
        return id.WasRecovered(probes[0]) || probes[1].Exists;
    }

    public ValueTask<IdBlock> ReserveIdsAsync(long count, Call call)
    {
        _health.ThrowUnlessWritable();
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

    public void Check(ProgressMeter meter) => _maintenance.Run("check the database", holdsCommits: false, () =>
        _committer.WithoutCheckpoints(
            () => (State: _versions.Latest, Survey: _checkpoints.Survey()),
            seen => new StoreCheck(_files, meter).Run(seen.State, seen.Survey.Unused, seen.Survey.PageCount)));

    public void Rewrite(Action<TableSet, ITableSink> fill, ProgressMeter meter) => _maintenance.Run(
        "rewrite the data file",
        holdsCommits: true,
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
                // The copy will give the next ids to other objects, so this database's instances must be strangers to it.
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
        if (_health.IsClosed)
        {
            return;
        }

        _housekeeping?.Dispose();
        try
        {
            _committer.Close();
            _files.Headers.RequireOwnership();
            if (_files.Headers.IsCertain)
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

    private async ValueTask<long> ApplyAsync(ChangeSet changes, Call call)
    {
        var committing = _receipts.AreRequired
            ? CommitByReceiptAsync(changes, call)
            : _committer.CommitAsync(changes.Id == Guid.Empty ? changes : _receipts.AddTo(changes), call);
        long commit = await committing.ConfigureAwait(false);
        _committer.Feed.Signal();
        _housekeeping?.AfterCommit();
        return commit;
    }

    private async ValueTask<long> CommitByReceiptAsync(ChangeSet changes, Call call)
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
