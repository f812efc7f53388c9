using System.Collections.Concurrent;
using Glo.Common;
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
internal sealed class ServedDatabase(string name, StoreBackend place, string schemaFile, GloOptions options, ILogger logger)
    : IDisposable
{
    public const int MaxSchemaBytes = 16 * 1024 * 1024;

    private readonly Lock _opening = new();
    private readonly ConcurrentDictionary<int, ProgramFormat> _programs = [];
    private readonly Lock _starting = new();
    private volatile DatabaseEngine? _engine;
    private Task<DatabaseEngine>? _attempt;
    private bool _isClosed;
    private long _idCeiling, _highestUsed;
    private IdBlock _lastBlock;

    public string Name => name;

    public DatabaseAddress Address { get; } = new(name);

    /// <summary>The engine, for those who have had it from <see cref="OpenAsync"/> before.</summary>
    public DatabaseEngine Engine => _engine ?? throw Clients.ShuttingDown();

    private bool IsMissing => place is FolderBackend { Folder: var folder } && !StoreFolder.HasDatabase(folder);

    /// <summary>Shows at the server's start what would otherwise fail its first client.</summary>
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

    public static Admission AdmissionOf(Rpc.OpenRequest request, GloRole role) => new(
        request.Schema.Length <= MaxSchemaBytes
            ? request.Schema
            : throw new LimitExceededException($"A schema may have at most {MaxSchemaBytes} characters."),
        [.. request.Migrations.Select(migration => new MigrationPlan(migration.Name, migration.Discarded))],
        IsShared: true,
        MayChange: role == GloRole.Admin,
        request.RunsInStages);

    public Rpc.Opened Describe(RecordFormat format) => new()
    {
        HasDetours = true,
        Program =
            new Rpc.Program
            {
                Database = name,
                Identity = Engine.Store.Identity.Value.ToBytes(),
                Layout = format.ForSessions.Layout,
            },
        Schema = Wire.Wrap(format.ForSessions.Entry.ToBytes()),
        LatestSchema = Wire.Wrap(format.OlderProgram is null ? null : format.Entry.ToBytes()),
    };

    /// <summary>The engine, if it is still that of the database which a client opened.</summary>
    public async ValueTask<DatabaseEngine> EngineForAsync(Rpc.Program program, Call call) =>
        await OpenAsync(creates: false, call) is var engine && engine.Store.Identity.Value == program.Identity.ToGuid()
        ? engine
        : throw new GloException($"'{name}' has been replaced by another database since it was opened. Open it again.");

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
        lock (_programs)
        {
            (_idCeiling, _lastBlock) = (block.End, count > 0 ? block : _lastBlock);
        }

        return block;
    }

    /// <summary>Only what this server has just given, and has not seen used, can be taken back.</summary>
    public Task ReturnIdsAsync(IdBlock unused)
    {
        lock (_programs)
        {
            if (unused.End != _lastBlock.End || unused.First < _lastBlock.First || unused.First <= _highestUsed)
            {
                return Task.CompletedTask;
            }

            (_idCeiling, _lastBlock) = (0, default);
        }

        return OwnThread.Run(() => Engine.Store.ReturnIds(unused));
    }

    /// <summary>The first counter that has not been given. It is only read anew if it seems not to be above one.</summary>
    public async ValueTask<long> IdCeilingAsync(long highestUsed, Call call)
    {
        long ceiling = Volatile.Read(ref _idCeiling) is var known && highestUsed < known
            ? known
            : (await ReserveIdsAsync(0, call)).End;
        lock (_programs)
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
            (_engine, _isClosed) = (null, true);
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

            var engine = DatabaseEngine.Start(place.OpenStore(options, creates: true), options);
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
            return _engine = engine;
        }
    }

    /// <summary>
    /// A schema file beside the database creates it or changes it, as an admin's program without migrations would.
    /// </summary>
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
            using var change = isNew ? Call.Result(engine.AdmitAsync(admission, Call.Blocking)).Change?.New : null;
            change?.Begin();
            Call.Finish(change?.CommitAsync(new WriteEffects(), Call.Blocking) ?? default);
        }
        catch (GloException exception) when (exception is not ConnectionException)
        {
            throw new GloException(
                $"The database '{name}' cannot take the schema in '{schemaFile}'. {exception.Message}", exception);
        }
    }
}
