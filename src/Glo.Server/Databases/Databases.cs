using Glo.Embedded;
using Glo.Engine;
using Glo.Postgres;
using Glo.Storage;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Glo.Server;

/// <summary>The known databases. A client's name for one is only ever looked up here, and never becomes a path.</summary>
internal sealed class Databases : IHostedLifecycleService, IDisposable
{
    private const string BackupPrefix = ".backup-";

    private readonly Dictionary<string, ServedDatabase> _byName;
    private readonly Clients _clients;
    private readonly ILogger _logger;
    private readonly string _basePath;

    public Databases(GloServerOptions options, Clients clients, ILoggerFactory loggers)
    {
        _clients = clients;
        _logger = loggers.CreateLogger(ServerLog.Category);
        _basePath = Path.GetFullPath(options.BasePath);
        options.Database.LoggerFactory ??= loggers;
        _byName = options.KnownBases.ToDictionary(
            name => name,
            name => new ServedDatabase(name, BackendOf(name), Path.Combine(_basePath, $"{name}.ini"), options.Database, _logger),
            StringComparer.OrdinalIgnoreCase);

        StoreBackend BackendOf(string name) => options.Locations.TryGetValue(name, out string? location)
            ? new PostgresBackend(location)
            : new FolderBackend(new DiskFolder(Path.Combine(_basePath, name)));
    }

    /// <exception cref="AccessDeniedException">The token lacks the role.</exception>
    public ServedDatabase Find(string name, GloToken token, GloRole needed)
    {
        string shown = name.Length <= 100 ? name : $"{name[..100]}…";
        var role = token.RoleFor(name);
        if (role < needed)
        {
            throw Denied(token, shown, role, needed);
        }

        return _byName.GetValueOrDefault(name) ?? throw new GloException(
            $"The server has no database '{shown}'. Add it to KnownBases. This token can use: "
            + $"{string.Join(", ", _byName.Keys.Where(known => token.RoleFor(known) > GloRole.None))}.");
    }

    public static AccessDeniedException Denied(GloToken token, string database, GloRole role, GloRole needed) => new(
        $"The token {token.Name} has {(role == GloRole.None ? "no role" : $"the role {role.ToString().ToLowerInvariant()}")} for "
        + $"'{database}', and this needs {needed.ToString().ToLowerInvariant()}. "
        + "Use another token, or change its roles on the server.");

    /// <summary>A folder for a backup on its way to a client. BasePath is used, as it has room and is private.</summary>
    public string NewBackupFolder() => Path.Combine(_basePath, $"{BackupPrefix}{Guid.NewGuid():N}");

    public async Task StartingAsync(CancellationToken cancellationToken)
    {
        foreach (var database in _byName.Values)
        {
            try
            {
                await OwnThread.Run(database.OpenIfThere, cancellationToken);
            }
            catch (ConnectionException exception)
            {
                _logger.Unreachable(database.Name, exception);
            }
        }

        // Only now is it sure that no other server is using this folder.
        if (Directory.Exists(_basePath))
        {
            Array.ForEach(Directory.GetDirectories(_basePath, $"{BackupPrefix}*"), DeleteBackup);
        }

        static void DeleteBackup(string path) =>
            StoreErrors.Guard($"delete the unfinished backup '{path}'", () => Directory.Delete(path, recursive: true));
    }

    /// <summary>Kestrel waits for the calls that are open, and a session's never ends by itself.</summary>
    public Task StoppingAsync(CancellationToken cancellationToken) => _clients.EndAllAsync().WaitAsync(cancellationToken);

    public async Task StoppedAsync(CancellationToken cancellationToken)
    {
        await OwnThread.Run(Dispose, CancellationToken.None);
        _logger.ClosedAll();
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public void Dispose() => _byName.Values.ToList().ForEach(database => database.Dispose());
}
