using Glo.Common;
using Glo.Engine;
using Glo.LowerSeam;
using Glo.Storage;

namespace Glo.Tests;

/// <summary>Somewhere that a database can live. The behaviour tests run on each kind.</summary>
internal abstract class Backend : IDisposable
{
    public static IEnumerable<TestFixtureData> Kinds =>
    [
        new TestFixtureData(() => (Backend)new OnFolder()).SetArgDisplayNames("folder"),
        .. KindsWithoutFiles,
    ];

    public static IEnumerable<TestFixtureData> KindsWithoutFiles =>
    [
        new TestFixtureData(() => (Backend)new OnCrampedStore()).SetArgDisplayNames("cramped"),
        .. SharedKinds,
    ];

    public static IEnumerable<TestFixtureData> SharedKinds =>
        [Extended(() => new OnServer(), "server"), Extended(() => new OnPostgres(), "postgres")];

    /// <summary>How many <see cref="GloDatabase"/> instances the sessions of a test take turns on.</summary>
    public virtual int Instances => 1;

    /// <summary>Whether programs share it, and each call is a round trip.</summary>
    public virtual bool IsRemote => false;

    /// <summary>Checks the database, and that no blob is still on its way in or out.</summary>
    public static void Check(GloDatabase database) => Check(database, ((LocalHost)database.Host).Store);

    public abstract GloDatabase Open(ObjCreator creator, GloOptions options);

    public virtual void CheckHere(GloDatabase database) => Check(database);

    /// <summary>How many sessions are waiting for a lock.</summary>
    public virtual long Waiters(GloDatabase database) => WaitersIn(((LocalHost)database.Host).Store);

    public virtual void Dispose()
    {
    }

    protected static long WaitersIn(ITableStore store) => ((LocalCoordinator)store.Coordinator).Locks.WaiterCount;

    protected static void Check(GloDatabase database, ITableStore store)
    {
        database.Check();
        using var reader = store.OpenReader();
        reader.Pin();
        if (Call.Result(reader.CountAsync(TableId.LooseBlobs, KeyRange.All, Call.Blocking)) > 0)
        {
            throw new CorruptDataException("some blobs belong to no object");
        }
    }

    private static TestFixtureData Extended(Func<Backend> backend, string name)
    {
        var kind = new TestFixtureData(backend).SetArgDisplayNames(name);
        kind.Properties.Add(NUnit.Framework.Internal.PropertyNames.Category, "Extended");
        return kind;
    }
}

/// <summary>What a user gets.</summary>
internal sealed class OnFolder : Backend
{
    private readonly TempFolder _folder = new();

    public override GloDatabase Open(ObjCreator creator, GloOptions options) => GloDatabase.Open(_folder.Path, creator, options);

    public override void Dispose()
    {
        _folder.Dispose();
        base.Dispose();
    }
}

/// <summary>A store whose cache and log are so small that it checkpoints, evicts and reuses pages all the time.</summary>
internal sealed class OnCrampedStore : Backend
{
    public static StoreOptions Options { get; } =
        new() { CacheBytes = 64 * 1024, CheckpointLogBytes = 2048, LargeCommitBytes = 16 * 1024, MinReserveBytes = 16 * 1024 };

    public MemoryFolder Folder { get; } = new();

    public override GloDatabase Open(ObjCreator creator, GloOptions options) =>
        GloDatabase.Open(Folder, creator, Options, options);
}

/// <summary>A server on loopback. It has the clock, so it is started again for a program that brings another.</summary>
internal sealed class OnServer : Backend
{
    private readonly TempFolder _folder = new();
    private (TestServer Server, TimeProvider Time)? _running;

    public override bool IsRemote => true;

    private ITableStore Store => _running!.Value.Server.Engine.Store;

    public override GloDatabase Open(ObjCreator creator, GloOptions options)
    {
        if (_running?.Time != options.TimeProvider)
        {
            _running?.Server.Dispose();
            _running = (new TestServer(_folder.Path, server => server.Database.TimeProvider = options.TimeProvider),
                options.TimeProvider);
        }

        return _running.Value.Server.Connect(creator, options);
    }

    public override void CheckHere(GloDatabase database) => Check(database, Store);

    public override long Waiters(GloDatabase database) => WaitersIn(Store);

    public override void Dispose()
    {
        _running?.Server.Dispose();
        _folder.Dispose();
        base.Dispose();
    }
}

/// <summary>PostgreSQL, with the sessions on separate instances, as in separate processes.</summary>
internal sealed class OnPostgres : Backend
{
    public PostgresSchema Schema { get; } = new();

    public override int Instances => 4;

    public override bool IsRemote => true;

    public override GloDatabase Open(ObjCreator creator, GloOptions options) =>
        GloPostgres.Connect(Schema.Location, creator, options);

    public override long Waiters(GloDatabase database) => (long)Schema.Ask("select count(*) from glo_waits")!;

    public override void Dispose()
    {
        Schema.Dispose();
        base.Dispose();
    }
}
