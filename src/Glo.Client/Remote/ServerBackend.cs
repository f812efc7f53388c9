using Glo.Model;
using Glo.Protocol;
using Glo.UpperSeam;

namespace Glo.Client;

/// <summary>A database on a GloServer.</summary>
internal sealed class ServerBackend : IBackend
{
    private readonly Uri _server;
    private readonly string _database;

    public ServerBackend(string url)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(url);
        if (!Uri.TryCreate(url.Trim(), UriKind.Absolute, out var uri) || uri.Scheme is not ("http" or "https")
            || uri.AbsolutePath.Trim('/').Split('/') is not [[_, ..] name] || uri.UserInfo + uri.Query + uri.Fragment != "")
        {
            // The URL is not repeated, because it may hold a secret.
            throw new GloException(
                "That is no URL of a database on a GloServer. "
                + "Write it as http://127.0.0.1:4000/Music, and give the token apart.");
        }

        (_server, _database) = (new Uri(uri.GetLeftPart(UriPartial.Authority)), Uri.UnescapeDataString(name));
        if (uri.Scheme == "http" && !uri.IsLoopback)
        {
            throw new GloException($"Glo does not send a token to {_server} unencrypted. Use https, or a tunnel to loopback.");
        }
    }

    public DatabaseAddress Address => new(_database, _server.IdnHost, _server.Port);

    public (IDatabaseHost Host, ISchemaChange? Change) Open(ProgramSchema? program, IDatabaseOptions options, Call call)
    {
        var request = new Rpc.OpenRequest { Database = _database, RunsInStages = true };
        if (program is not null)
        {
            request.Schema = program.Text;
            request.Migrations.AddRange(
                program.Migrations.Select(plan => new Rpc.Migration { Name = plan.Name, Discarded = { plan.Discarded } }));
        }

        return WithLink(options, link =>
        {
            var opened = link.AskAsync(link.Service.OpenAsync, request, call).AsTask().GetAwaiter().GetResult();
            return opened.NeedsChange ? Change(link, request, call) : (new RemoteHost(link, opened), null);
        });
    }

    public IRestore BeginRestore(RestorePlan plan, IDatabaseOptions options) => WithLink(options, link =>
    {
        var restore = new Rpc.Restore
        {
            Database = _database,
            Schema = plan.SchemaText,
            ClassIds = { plan.Classes.ToDictionary(type => type.Name, type => type.Id) },
            Migrations = { plan.Migrations },
            LastId = plan.LastId,
        };
        var stream = new SessionStream(link, new Rpc.Hello { Name = "import", Restore = restore });
        Call.Result(stream.WelcomeAsync(Call.Blocking));
        return new RemoteRestore(link, stream);
    });

    private static (IDatabaseHost, ISchemaChange?) Change(ServerLink link, Rpc.OpenRequest request, Call call)
    {
        var stream = new SessionStream(link, new Rpc.Hello { Name = "migration", Change = request });
        var opened = stream.WelcomeAsync(call).AsTask().GetAwaiter().GetResult().Opened;
        ServerFeatures.CheckChange(request, opened);
        if (!opened.NeedsChange)
        {
            stream.Close(waits: false);
        }

        return (new RemoteHost(link, opened), opened.NeedsChange ? new RemoteChange(link, stream, opened) : null);
    }

    /// <summary>The result owns the new link, which is closed if there is no result.</summary>
    private T WithLink<T>(IDatabaseOptions options, Func<ServerLink, T> use)
    {
        var link = new ServerLink(_server, options);
        try
        {
            return use(link);
        }
        catch
        {
            link.Dispose();
            throw;
        }
    }

    private sealed class RemoteChange(ServerLink link, SessionStream stream, Rpc.Opened opened) : ISchemaChange
    {
        public IReadOnlyList<string> Migrations => opened.DueMigrations;

        public DatabaseSchema? OldSchema { get; } =
            opened.OldSchema.IsEmpty ? null : CatalogEntry.Read(opened.OldSchema.Span).Schema;

        public IReadOnlyList<CatalogEntry> Stages { get; } =
            [.. opened.EarlierStages.Append(opened.Schema).Select(row => CatalogEntry.Read(row.Span))];

        public IConnection New { get; } = new RemoteConnection(stream) { AlwaysCommits = true };

        public IReadConnection OpenOld() => Call.Result(RemoteReads.OpenSnapshotAsync(
            link, new Rpc.Program(opened.Program) { Layout = opened.Program.Layout - 1 }, Call.Blocking));

        public async ValueTask DeleteOrphansAsync(Call call) =>
            await stream.CallAsync(new Rpc.Request { DeleteOrphans = Wire.Nothing }, call).ConfigureAwait(false);

        public async ValueTask AdvanceAsync(Call call) =>
            await stream.CallAsync(new Rpc.Request { NextMigration = Wire.Nothing }, call).ConfigureAwait(false);
    }

    private sealed class RemoteRestore(ServerLink link, SessionStream stream) : IRestore
    {
        public async ValueTask AddAsync(WriteBatch batch, Call call) =>
            await new Upload(stream, batch).SendAsync(depth: 1, commits: false, call).ConfigureAwait(false);

        public async ValueTask FinishAsync(Call call) =>
            await stream.CallAsync(new Rpc.Request { Depth = 1, Commit = Wire.Nothing }, call).ConfigureAwait(false);

        public void Dispose()
        {
            stream.Close(waits: true);
            link.Dispose();
        }
    }
}
