using Glo.Api;
using Glo.Embedded;
using Glo.Infrastructure;
using Glo.UpperSeam;

namespace Glo;

/// <summary>An open database. It is thread-safe: open it once, and open a session for each unit of work.</summary>
public sealed class GloDatabase : IDisposable, IAsyncDisposable
{
    private readonly Lock _closing = new();
    private readonly HashSet<SessionCore> _sessions = [];
    private readonly SharedDatabase _shared;
    private long _sessionCount;
    private bool _isClosed;

    private GloDatabase(IDatabaseHost host, DatabaseAddress address, ObjCreator creator, GloOptions options)
    {
        var classes = new ClassBindings(host.Schema, creator, options.QueryMemory);
        _shared = new SharedDatabase(host, address, classes, new IdAllocator(host), options.WatchBacklog, options.CreateLogger());
    }

    internal IDatabaseHost Host => _shared.Host;

    /// <summary>Opens the database in a folder, or makes one if the folder is missing or empty.</summary>
    /// <param name="path">The folder.</param>
    /// <param name="creator">The program's schema, such as <c>MusicObjCreator.Instance</c>.</param>
    /// <param name="options">Settings other than the defaults.</param>
    /// <exception cref="DatabaseInUseException">The folder is already open.</exception>
    /// <exception cref="SchemaMismatchException">The program's classes would lose or reinterpret stored data.</exception>
    /// <exception cref="WrongKeyException">The key is missing or wrong.</exception>
    /// <exception cref="CorruptDataException">The files are damaged.</exception>
    /// <exception cref="GloException">The folder holds something else, or a database of a newer format.</exception>
    public static GloDatabase Open(string path, ObjCreator creator, GloOptions? options = null) =>
        Open(FolderBackend.At(NotBlank(path)), creator, options, CancellationToken.None);

    /// <inheritdoc cref="Open(string, ObjCreator, GloOptions?)"/>
    public static ValueTask<GloDatabase> OpenAsync(
        string path, ObjCreator creator, GloOptions? options = null, CancellationToken cancellationToken = default) =>
        new(OwnThread.Run(() => Open(FolderBackend.At(NotBlank(path)), creator, options, cancellationToken), cancellationToken));

    /// <summary>
    /// Saves every readable object of a damaged database, which must be closed and is not changed, into a new one.
    /// </summary>
    /// <param name="damagedPath">The folder of the damaged database.</param>
    /// <param name="newPath">A new or empty folder.</param>
    /// <param name="key">The key of an encrypted database, which the new one keeps.</param>
    /// <param name="progress">Hears how far it has come.</param>
    /// <param name="cancellationToken">Ends it, and leaves no database in the new folder.</param>
    /// <exception cref="CorruptDataException">Both copies of the schema, or of the key, are lost.</exception>
    public static SalvageReport Salvage(
        string damagedPath, string newPath, GloKey? key = null, IProgress<GloProgress>? progress = null,
        CancellationToken cancellationToken = default) =>
        Embedded.Salvage.Run(NotBlank(damagedPath), NotBlank(newPath), key, new ProgressMeter(progress, cancellationToken));

    /// <inheritdoc cref="Salvage"/>
    public static ValueTask<SalvageReport> SalvageAsync(
        string damagedPath, string newPath, GloKey? key = null, IProgress<GloProgress>? progress = null,
        CancellationToken cancellationToken = default) =>
        new(OwnThread.Run(() => Salvage(damagedPath, newPath, key, progress, cancellationToken), cancellationToken));

    /// <summary>Opens one client of the database, with its own instances, transaction and locks.</summary>
    /// <param name="name">What errors, lock listings and watches call the session. By default it gets a number.</param>
    /// <exception cref="GloException">The database is closed.</exception>
    public GloSession OpenSession(string? name = null)
    {
        lock (_sessions)
        {
            if (_isClosed)
            {
                throw StoreErrors.Closed();
            }

            name ??= $"#{++_sessionCount}";
            var core = new SessionCore(Host.Connect(name), _shared);
            core.Gate.Own(new Cleanup(() => Forget(core)));
            _sessions.Add(core);
            Telemetry.OfSessions.Sessions.Add(1);
            return new GloSession(core, name);
        }
    }

    /// <summary>Who holds which lock now, in the order of the objects' ids.</summary>
    public IReadOnlyList<LockInfo> GetLocks() => Call.Result(Host.ListLocksAsync(Call.Blocking));

    /// <inheritdoc cref="GetLocks"/>
    public ValueTask<IReadOnlyList<LockInfo>> GetLocksAsync(CancellationToken cancellationToken = default) =>
        Host.ListLocksAsync(Call.Async(cancellationToken));

    /// <summary>Whether a commit that ended in <see cref="CommitOutcomeUnknownException"/> took backend.</summary>
    /// <exception cref="GloException">The folder has not been opened again since, or the server is not back yet.</exception>
    public bool WasCommitted(Guid commitId) => Call.Result(Host.WasCommittedAsync(commitId, Call.Blocking));

    /// <inheritdoc cref="WasCommitted"/>
    public ValueTask<bool> WasCommittedAsync(Guid commitId, CancellationToken cancellationToken = default) =>
        Host.WasCommittedAsync(commitId, Call.Async(cancellationToken));

    /// <summary>
    /// Verifies pages, free space, trees, records, references, and each index against its objects. Reads go on, and commits may
    /// wait.
    /// </summary>
    /// <exception cref="CorruptDataException">Something is wrong. The message names the first finding.</exception>
    public void Check(IProgress<GloProgress>? progress = null, CancellationToken cancellationToken = default) =>
        Maintain(host => host.Check(new ProgressMeter(progress, cancellationToken)));

    /// <inheritdoc cref="Check"/>
    public ValueTask CheckAsync(IProgress<GloProgress>? progress = null, CancellationToken cancellationToken = default) =>
        new(OwnThread.Run(() => Check(progress, cancellationToken), cancellationToken));

    /// <summary>
    /// Shrinks the data file to what it holds. It needs that much more room meanwhile. Reads go on, and commits wait.
    /// </summary>
    /// <exception cref="GloException">A snapshot or an enumeration stays open, or the disk is full.</exception>
    public void Compact(IProgress<GloProgress>? progress = null, CancellationToken cancellationToken = default) =>
        Maintain(host => host.Compact(reindexes: false, new ProgressMeter(progress, cancellationToken)));

    /// <inheritdoc cref="Compact"/>
    public ValueTask CompactAsync(IProgress<GloProgress>? progress = null, CancellationToken cancellationToken = default) =>
        new(OwnThread.Run(() => Compact(progress, cancellationToken), cancellationToken));

    /// <summary>
    /// Like <see cref="Compact"/>, and builds every index anew from the objects, so the old ones may be damaged.
    /// </summary>
    /// <exception cref="GloException">A snapshot or an enumeration stays open, or the disk is full.</exception>
    public void Reindex(IProgress<GloProgress>? progress = null, CancellationToken cancellationToken = default) =>
        Maintain(host => host.Compact(reindexes: true, new ProgressMeter(progress, cancellationToken)));

    /// <inheritdoc cref="Reindex"/>
    public ValueTask ReindexAsync(IProgress<GloProgress>? progress = null, CancellationToken cancellationToken = default) =>
        new(OwnThread.Run(() => Reindex(progress, cancellationToken), cancellationToken));

    /// <summary>
    /// Writes one committed state as a database with the same key, while sessions go on. To restore it, open it.
    /// </summary>
    /// <param name="path">A new or empty folder.</param>
    /// <param name="progress">Hears how far it has come.</param>
    /// <param name="cancellationToken">Ends it, and leaves no database in the folder.</param>
    /// <exception cref="GloException">The folder is not empty, or cannot be written.</exception>
    public void Backup(string path, IProgress<GloProgress>? progress = null, CancellationToken cancellationToken = default) =>
        Maintain(host => host.Backup(NotBlank(path), keepsKey: true, null, new ProgressMeter(progress, cancellationToken)));

    /// <inheritdoc cref="Backup"/>
    public ValueTask BackupAsync(
        string path, IProgress<GloProgress>? progress = null, CancellationToken cancellationToken = default) =>
        new(OwnThread.Run(() => Backup(path, progress, cancellationToken), cancellationToken));

    /// <summary>Like <see cref="Backup"/>, but under another key, or with null, unencrypted.</summary>
    /// <exception cref="GloException">The folder is not empty, or cannot be written.</exception>
    public void CopyTo(
        string path, GloKey? key, IProgress<GloProgress>? progress = null, CancellationToken cancellationToken = default) =>
        Maintain(host => host.Backup(NotBlank(path), keepsKey: false, key, new ProgressMeter(progress, cancellationToken)));

    /// <inheritdoc cref="CopyTo"/>
    public ValueTask CopyToAsync(
        string path, GloKey? key, IProgress<GloProgress>? progress = null, CancellationToken cancellationToken = default) =>
        new(OwnThread.Run(() => CopyTo(path, key, progress, cancellationToken), cancellationToken));

    /// <summary>Closes every session, which rolls back its open transaction, and then the files.</summary>
    public void Dispose()
    {
        RefuseWithinProgress();
        lock (_closing)
        {
            SessionCore[] open;
            lock (_sessions)
            {
                if (_isClosed)
                {
                    return;
                }

                _isClosed = true;
                open = [.. _sessions];
            }

            Array.ForEach(open, session => session.Gate.Close());
            _shared.Ids.Close();
            Host.Dispose();
        }
    }

    /// <inheritdoc cref="Dispose"/>
    public ValueTask DisposeAsync() => new(OwnThread.Run(Dispose));

    internal static GloDatabase Open(IBackend backend, ObjCreator creator, GloOptions? options, CancellationToken token)
    {
        ArgumentNullException.ThrowIfNull(creator);
        options ??= new GloOptions();
        string? twice = options.Migrations.CountBy(migration => migration.Name).FirstOrDefault(name => name.Value > 1).Key;
        if (twice is not null)
        {
            throw new GloException(
                $"Two migrations are named '{twice}'. A database remembers them by name, so give each its own.");
        }

        try
        {
            return OpenAndMigrate(backend, LinkedSchemas.Extend(creator), options, token);
        }
        catch (SchemaMismatchException refusal) when (LinkedSchemas.Explain(refusal, creator) is { } explained)
        {
            throw explained;
        }
    }

    internal static ValueTask<GloDatabase> OpenAsync(
        IBackend backend, ObjCreator creator, GloOptions? options, CancellationToken token) =>
        new(OwnThread.Run(() => Open(backend, creator, options, token), token));

    private static GloDatabase OpenAndMigrate(
        IBackend backend, ObjCreator creator, GloOptions options, CancellationToken token)
    {
        var program = new ProgramSchema(creator.SchemaText, [.. options.Migrations.Select(migration => migration.Plan)]);
        var (host, change) = backend.Open(program, options, token.CanBeCanceled ? Call.Async(token) : Call.Blocking);
        var database = new GloDatabase(host, backend.Address, creator, options);
        try
        {
            if (change is not null)
            {
                var meter = new ProgressMeter(options.MigrationProgress, token);
                new MigrationRunner(change, database._shared, creator, meter).Run(options.Migrations);
            }

            return database;
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    private static string NotBlank(string path)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        return path;
    }

    /// <summary>One operation at a time, which closing waits for.</summary>
    private void Maintain(Action<IDatabaseHost> operation)
    {
        RefuseWithinProgress();
        lock (_closing)
        {
            if (_isClosed)
            {
                throw StoreErrors.Closed();
            }

            operation(Host);
        }
    }

    private void RefuseWithinProgress()
    {
        if (_closing.IsHeldByCurrentThread && !_isClosed)
        {
            throw StoreErrors.WithinProgress();
        }
    }

    private void Forget(SessionCore session)
    {
        lock (_sessions)
        {
            if (_sessions.Remove(session))
            {
                Telemetry.OfSessions.Sessions.Add(-1);
            }
        }
    }
}
