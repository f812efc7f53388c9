using System.Collections.Concurrent;
using Glo.Embedded;
using Glo.Engine;
using Glo.Hosting;
using Glo.Model;
using Glo.Protocol;
using Glo.Storage;
using Glo.UpperSeam;
using Microsoft.Extensions.Logging;

namespace Glo.Server;

/// <summary>One known database, which need not exist yet, and the schemas that its clients have.</summary>
internal sealed class ServedDatabase(string name, StoreBackend backend, string schemaFile, GloOptions options, ILogger logger)
    : IDisposable
{
    public const int MaxSchemaBytes = 16 * 1024 * 1024;

    private readonly Lock _opening = new();
    private readonly ConcurrentDictionary<int, ProgramFormat> _programs = [];
    private readonly Lock _starting = new(), _ids = new();
    private volatile DatabaseEngine? _engine;
    private Task<DatabaseEngine>? _attempt;
    private bool _isClosed;
    private long _idCeiling, _highestUsed;
    private IdBlock _lastBlock;

    public string Name => name;

    public DatabaseAddress Address { get; } = new(name);

    /// <summary>The engine, for callers that have already been through <see cref="OpenAsync"/>.</summary>
    public DatabaseEngine Engine => _engine ?? throw Clients.ShuttingDown();

    private bool IsMissing => backend is FolderBackend { Folder: var folder } && !StoreFolder.HasDatabase(folder);

    /// <summary>Opens the database as the server starts, so that a problem shows before the first client comes.</summary>
    public void OpenIfThere()
    {
        if (File.Exists(schemaFile) || !IsMissing)
        {
            Open();
        }
    }

    /// <summary>Opening may wait long for PostgreSQL, so all callers share one attempt, on a thread of its own.</summary>
    /// <exception cref="GloException">It does not exist, and is not to be created.</exception>
    public ValueTask<DatabaseEngine> OpenAsync(bool creates, Call call)
    {
        if (_engine is { } engine)
        {
            return new(engine);
        }

        lock (_starting)
        {
            if (_attempt is null or { IsCompleted: true })
            {
                _attempt = creates || !IsMissing ? OwnThread.Run(Open) : throw new GloException(
                    $"The database '{name}' does not exist yet. It is made when its program connects with an admin token.");
            }

            return call.Wait(_attempt);
        }
    }

    public static Admission AdmissionOf(Rpc.OpenRequest request, GloRole role)
    {
        if (request.Schema.Length > MaxSchemaBytes)
        {
            throw new LimitExceededException($"A schema may have at most {MaxSchemaBytes} characters.");
        }

        var plans = request.Migrations.Select(migration => new MigrationPlan(migration.Name, migration.Discarded));
        return new(request.Schema, [.. plans], IsShared: true, MayChange: role == GloRole.Admin, request.RunsInStages);
    }

    public Rpc.Opened Describe(RecordFormat format) => new()
    {
        HasDetours = true,
        Computes = true,
        Program = new() { Database = name, Identity = Engine.Store.Identity.Value.ToBytes(), Layout = format.ForSessions.Layout },
        Schema = Wire.Wrap(format.ForSessions.Entry.ToBytes()),
        LatestSchema = Wire.Wrap(format.OlderProgram is null ? null : format.Entry.ToBytes()),
    };

    /// <summary>The engine, if it is still that of the database which a client opened.</summary>
    public async ValueTask<DatabaseEngine> EngineForAsync(Rpc.Program program, Call call)
    {
        var engine = await OpenAsync(creates: false, call);
        return engine.Store.Identity.Value == program.Identity.ToGuid()
            ? engine
            : throw new GloException($"'{name}' has been replaced by another database since it was opened. Open it again.");
    }

    public async ValueTask<LocalHost> HostForAsync(Rpc.Program program, Call call, SessionLimits? limits = null)
    {
        var engine = await EngineForAsync(program, call);
        if (!_programs.TryGetValue(program.Layout, out var formats))
        {
            var catalog = await Catalog.ReadAsync(engine.Store, call);
            formats = _programs.GetOrAdd(program.Layout, new ProgramFormat(engine.Store, catalog.FormatOf(program.Layout)));
        }

        return new LocalHost(engine, formats, limits ?? new SessionLimits(options.LockTimeout, options.TransactionLimit));
    }

    public async ValueTask<IdBlock> ReserveIdsAsync(int count, Call call)
    {
        var block = await Engine.Store.ReserveIdsAsync(count, call);
        lock (_ids)
        {
            _idCeiling = block.End;
            _lastBlock = count > 0 ? block : _lastBlock;
        }

        return block;
    }

    /// <summary>Only what this server has just given, and has not seen used, can be taken back.</summary>
    public Task ReturnIdsAsync(IdBlock unused)
    {
        lock (_ids)
        {
            if (unused.End != _lastBlock.End || unused.First < _lastBlock.First || unused.First <= _highestUsed)
            {
                return Task.CompletedTask;
            }

            (_idCeiling, _lastBlock) = (0, default);
        }

        return OwnThread.Run(() => Engine.Store.ReturnIds(unused));
    }

    /// <summary>The first id counter that was never handed out. The cached value serves unless the batch reaches it.</summary>
    public async ValueTask<long> IdCeilingAsync(long highestUsed, Call call)
    {
        long cached = Volatile.Read(ref _idCeiling);
        long ceiling = highestUsed < cached ? cached : (await ReserveIdsAsync(0, call)).End;
        lock (_ids)
        {
            _highestUsed = Math.Max(_highestUsed, Math.Min(highestUsed, ceiling - 1));
        }

        return ceiling;
    }

    public void Dispose()
    {
        lock (_opening)
        {
            _engine?.Dispose();
            _engine = null;
            _isClosed = true;
        }
    }

    private DatabaseEngine Open()
    {
        lock (_opening)
        {
            if (_engine is not null || _isClosed)
            {
                return _engine ?? throw Clients.ShuttingDown();
            }

            var engine = DatabaseEngine.Start(backend.OpenStore(options, creates: true), options);
            try
            {
                TakeSchemaFile(engine);
            }
            catch
            {
                engine.Dispose();
                throw;
            }

            logger.OpenedBase(name);
            _engine = engine;
            return engine;
        }
    }

    /// <summary>A schema file creates or changes the database, as an admin's program without migrations would.</summary>
    private void TakeSchemaFile(DatabaseEngine engine)
    {
        if (!File.Exists(schemaFile))
        {
            return;
        }

        try
        {
            var admission = new Admission(TextFile.Read(schemaFile, MaxSchemaBytes), [], IsShared: true);
            bool isNew = !Call.Result(Catalog.ReadAsync(engine.Store, Call.Blocking)).HasHad(admission.SchemaText);
            if (isNew && Call.Result(engine.AdmitAsync(admission, Call.Blocking)).Change is { } change)
            {
                using var connection = change.New;
                connection.Begin();
                Call.Finish(connection.CommitAsync(new WriteEffects(), Call.Blocking));
            }
        }
        catch (GloException exception) when (exception is not ConnectionException)
        {
            throw new GloException(
                $"The database '{name}' cannot take the schema in '{schemaFile}'. {exception.Message}", exception);
        }
    }
}
