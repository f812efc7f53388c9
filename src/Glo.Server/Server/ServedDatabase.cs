using System.Collections.Concurrent;
using Glo.Connections;
using Glo.Engine;
using Glo.Hosting;
using Glo.Model;
using Glo.Protocol;
using Glo.Records;
using Glo.Storage;
using Glo.Threading;
using Microsoft.Extensions.Logging;

namespace Glo.Server;

/// <summary>One known database, which need not exist yet, and the schemas that its clients have.</summary>
internal sealed class ServedDatabase(string name, StorePlace place, string schemaFile, GloOptions options, ILogger logger)
    : IDisposable
{
    public const int MostSchemaBytes = 16 * 1024 * 1024;

    private readonly Lock _opening = new();
    private readonly ConcurrentDictionary<int, ProgramFormat> _programs = [];
    private volatile DatabaseEngine? _engine;
    private bool _isClosed;
    private long _idCeiling, _highestUsed;
    private IdBlock _lastBlock;

    public string Name => name;

    /// <exception cref="GloException">It does not exist.</exception>
    public DatabaseEngine Engine => _engine ?? Open(creates: false);

    public DatabaseEngine EngineForAdmin => _engine ?? Open(creates: true);

    /// <summary>Shows at the server's start what would otherwise fail its first client.</summary>
    public void OpenIfThere()
    {
        if (File.Exists(schemaFile) || place is not FolderPlace { Folder: var folder } || StoreFiles.Inspect(folder))
        {
            Open(creates: true);
        }
    }

    public static Admission AdmissionOf(Rpc.OpenRequest request, GloRole role) => new(
        request.Schema.Length <= MostSchemaBytes
            ? request.Schema
            : throw new LimitExceededException($"A schema may have at most {MostSchemaBytes} characters."),
        [.. request.Migrations.Select(migration => new MigrationPlan(migration.Name, migration.Discarded))],
        IsShared: true,
        MayChange: role == GloRole.Admin,
        request.RunsInStages);

    public Rpc.Opened Describe(RecordFormat format) => new()
    {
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
    public DatabaseEngine EngineFor(Rpc.Program program) =>
        Engine is var engine && engine.Store.Identity.Value == program.Identity.ToGuid()
        ? engine
        : throw new GloException($"'{name}' has been replaced by another database since it was opened. Open it again.");

    public LocalHost HostFor(Rpc.Program program, SessionLimits? limits = null)
    {
        var engine = EngineFor(program);
        var formats = _programs.GetOrAdd(program.Layout, layout =>
            new ProgramFormat(engine.Store, Call.Result(Catalog.ReadAsync(engine.Store, Call.Blocking)).FormatOf(layout)));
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
    public void ReturnIds(IdBlock unused)
    {
        lock (_programs)
        {
            if (unused.End != _lastBlock.End || unused.First < _lastBlock.First || unused.First <= _highestUsed)
            {
                return;
            }

            (_idCeiling, _lastBlock) = (0, default);
        }

        Engine.Store.ReturnIds(unused);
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

    private DatabaseEngine Open(bool creates)
    {
        lock (_opening)
        {
            if (_engine is not null || _isClosed)
            {
                return _engine ?? throw Clients.ShuttingDown();
            }

            if (!creates && place is FolderPlace { Folder: var folder } && !StoreFiles.Inspect(folder))
            {
                throw new GloException(
                    $"The database '{name}' does not exist yet. It is made when its program connects with an admin token.");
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
            var admission = new Admission(TextFile.Read(schemaFile, MostSchemaBytes), [], IsShared: true);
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
